"""Drives and reads the page of `zoneframe serve`."""

from zoneframe import wording

_CELLS = "(rows) => rows.map((row) => [...row.cells].slice(2).map((cell) => cell.textContent))"


def settle(page):
    page.wait_for_selector("#figures[aria-busy=false]")


def centre(page, beat):
    box = page.locator(f"[data-beat='{beat}']").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def paint(page, group, *places, level="zone"):
    brush = page.get_by_label(f"Paint {level} {group}", exact=True)
    if brush.get_attribute("aria-pressed") == "false":
        brush.click()
    drag(page, *places)


def drag(page, *places):
    page.mouse.move(*centre(page, places[0]))
    page.mouse.down()
    for place in places[1:]:
        page.mouse.move(*centre(page, place))
    page.mouse.up()


def await_text(page, selector, text):
    page.locator(selector).filter(has_text=text).first.wait_for()


def save_as(page, name):
    page.fill("#plan-name", name)
    page.click("#save")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def cells(page, table):
    """The figures of each row, without its name and its bar."""
    return page.eval_on_selector_all(f"{table} tbody tr", _CELLS)


def assert_shows(page, study, draft):
    """Every figure on the page is the one that `evaluate` gives."""
    settle(page)
    plan = study.evaluate(draft)
    plans = [plan] if study.current is None else [study.evaluate(), plan]
    assert page.text_content("#tile-objective .value") == wording.score(plan.objective)
    for row, name in zip(cells(page, "#zones"), plans[0].zone_ids, strict=True):
        zones = [each.zones.get(name) for each in plans]
        expected = [wording.number(zone and zone.workload_hours) for zone in zones]
        if plan.beats[plan.city.beats[0]].travel_minutes is not None:
            expected += [
                "overloaded"
                if zone and zone.overloaded
                else wording.number(zone and zone.response_minutes, 2)
                for zone in zones
            ]
        assert row == expected
    if plan.areas is None:
        assert page.locator("#moves .name").all_text_contents() == [m.beat for m in plan.moves]
    assert page.locator("#rules li").count() == len(plan.violations)

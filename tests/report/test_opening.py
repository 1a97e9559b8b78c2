import tomllib

import attrs
import numpy as np
import pytest

import zoneframe as zf
from results import Exhaustive, front_result, full_study, page, small_study, write_study
from zoneframe.api.saving import FIGURE_FILE
from zoneframe.apps.cli.commands.run import run_study
from zoneframe.model.results.headlines import headlines
from zoneframe.report.charts.front import BADGE, _apart
from zoneframe.report.charts.marks import Dots
from zoneframe.report.pages.report import charts_of
from zoneframe.report.text import decision, moves
from zoneframe.report.text.opening import figures, gains, trade_off
from zoneframe.report.text.opening.residents import columns_of, residents_of, thirds
from zoneframe.report.text.proof import what_was_proved

UNEVEN = zf.Demand(calls=[1500, 1500, 7500, 1500] * 3)


def first_screen(result):
    return page(result, until="<nav")[1]


def test_the_headline_figures_are_the_plans_own():
    today, plan = front_result().current, front_result().plans[0]
    found = {each.name: (each.today, each.plan) for each in headlines(plan)}

    def both(read):
        return pytest.approx((read(today), read(plan)))

    assert found["busy_share"] == both(lambda p: max(z.utilization for z in p.zones.values()))
    assert found["slowest_response"] == both(
        lambda p: max(z.response_minutes for z in p.zones.values())
    )
    slower = [
        beat.calls
        for name, beat in plan.beats.items()
        if beat.response_minutes > today.beats[name].response_minutes + 1 / 60
    ]
    assert found["slower_calls"][1] == pytest.approx(sum(slower) / plan.demand.calls.sum())


def test_a_figure_is_worse_exactly_where_its_rule_is_broken():
    study, seen = small_study(), set()
    for beat, zone in (("b1", "B"), ("b2", "A"), ("b3", "B"), ("b10", "C"), ("b6", "A")):
        plan = study.evaluate({**study.current, beat: zone})
        for figure in (each for each in headlines(plan) if each.rule):
            options = dict(figure.rule)
            rule = zf.plugin("constraint", options.pop("use"), **options)
            assert figure.is_worse == bool(list(rule.violations(plan)))
            seen.add(figure.is_worse)
    assert seen == {True, False}


def test_pasting_the_terminals_rules_prevents_the_harm(tmp_path, capsys):
    path = write_study(tmp_path, "[run]\nplans = 1\nworkers = 1\n")
    study = attrs.evolve(zf.load(path), search=Exhaustive(), sampling=zf.Sampling(when="never"))
    run_study(study, tmp_path / "out")
    blocks = capsys.readouterr().out.split("\n\n")
    pasted = "\n".join(block for block in blocks if block.startswith("[[constraint]]"))
    assert {table["use"] for table in tomllib.loads(pasted)["constraint"]} == {"no-worse"}
    assert "worse than today" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    path.write_text(f"{path.read_text()}{pasted}\n")
    guarded = attrs.evolve(study, constraints=zf.load(path).constraints).run()
    assert figures.harm_of(guarded) is None and "worse" not in first_screen(guarded)


def test_a_slack_that_allows_the_harm_is_named():
    loose = zf.plugin("constraint", "no-worse", figure="border_km", slack=0.9)
    result = small_study(constraints=[loose]).run()
    assert "The slack in the study's own no-worse rule" in figures.harm_of(result).text


def test_a_small_loss_gets_the_decimals_that_show_it():
    figure = attrs.evolve(headlines(front_result().plans[0])[2], today=4.4, plan=4.402)
    assert figures.movement(figure) == "rises from 4.400 to 4.402 minutes"


def test_the_first_screen_has_no_variance():
    result = front_result()
    words = first_screen(result)
    assert "variance" not in words and "²" not in words
    assert all(f"{plan.objective:,.0f}" not in words for plan in (result.current, *result.plans))
    assert f"{result.trade_off[0].scores['workload-variance'] ** 0.5:,.0f}" in words
    assert all(FIGURE_FILE.fullmatch(f"{name}.svg") for name in charts_of(result))


def test_the_parts_of_the_gain_add_up():
    result = front_result()
    today, borders, best = (
        np.ptp([zone.workload_hours for zone in plan.zones.values()])
        for plan in (result.current, result.borders_alone, result.plans[0])
    )
    cells = gains.gain_table(result).rows[0][1:5]
    numbers = [float(cell.replace(",", "").replace("−", "-")) for cell in cells]
    assert numbers == pytest.approx([today, borders - today, best - borders, best], abs=0.5)


def test_moving_units_alone_is_a_proposal_with_posts_for_each_shift():
    study = full_study(
        history=None,
        predictor=None,
        demand=attrs.evolve(full_study().demand, calls=UNEVEN.calls),
        search=Exhaustive(0),
        staffing=zf.plugin("staffing", "optimise", max_transfers=1),
        objective=zf.plugin("objective", "response-time"),
        sampling=zf.Sampling(when="never"),
        options=zf.RunOptions(plans=1, workers=1),
    )
    result = study.run()
    assert decision.headline(result) == "Transfer 2 units"
    assert "Zone A gives 1 unit to zone B in the shift day." in moves.what_changes(result.plans[0])
    assert "all of the change comes from units" in first_screen(result)
    for shift in ("posts-1", "posts-2"):
        dots = [len(m.points) for m in charts_of(result)[shift].picture.marks if type(m) is Dots]
        assert dots == [11, 1, 1]


@pytest.mark.parametrize("status", ["feasible", "optimal", "optimal_on_surrogate"])
@pytest.mark.parametrize(
    ("found_by", "words"),
    [
        ("search", "The search found it."),
        ("sampling", "It came from sampling"),
        ("repair", "It came from the repair"),
        ("current", "It keeps today's borders."),
    ],
)
def test_the_search_is_credited_only_with_its_own(status, found_by, words):
    plan = attrs.evolve(front_result().plans[0], found_by=found_by)
    text = what_was_proved(attrs.evolve(front_result(), plans=(plan,), status=status))
    assert words in text and ("found nothing better" in text) == (found_by != "search")


def test_an_easier_tied_option_is_pointed_out():
    result = front_result()
    proposed = trade_off.proposed_option(result) - 1
    other = (proposed + 1) % len(result.trade_off)
    ties = {proposed: (other,), other: (proposed,)}
    front = tuple(
        attrs.evolve(plan, tied_with=ties.get(place, ()), recommended=place == other)
        for place, plan in enumerate(result.trade_off)
    )
    words = first_screen(attrs.evolve(result, trade_off=front))
    assert f"Option {other + 1} is recommended over this plan" in words
    assert f"It is tied with option {proposed + 1}." in words
    assert "recommended over" not in first_screen(result)


@pytest.mark.parametrize("options", [1, 2])
def test_a_front_without_a_chart_still_shows_its_plans(options):
    overloaded = dict.fromkeys(front_result().trade_off[0].scores, 2e15)
    front = [attrs.evolve(plan, scores=overloaded) for plan in front_result().trade_off[:options]]
    result = attrs.evolve(front_result(), trade_off=tuple(front))
    assert "trade-off" not in charts_of(result) and f"Option {options}" in first_screen(result)


def test_points_in_one_spot_can_each_be_chosen():
    badges = _apart(np.full((12, 2), 100.0))
    gaps = np.linalg.norm(badges[:, None] - badges, axis=2)[np.triu_indices(12, 1)]
    assert gaps.min() >= BADGE


def test_thirds_are_of_residents_and_leave_out_the_unknown():
    income, people = np.array([5, 1, 2, 9, np.nan]), np.array([30.0, 10, 20, 30, 99])
    changes = np.array([0.5, 3, 0, -1, 7])
    low, middle, high = thirds(income, people, np.ones(5), changes)
    assert (low.low, low.high, low.change) == (1, 2, pytest.approx(1))
    assert (middle.change, high.change) == (0.5, -1)


def test_residents_are_ranked_by_covariates_and_by_columns_about_them():
    result = front_result()
    columns = {"OBJECTID": range(12), "Pop2020": [1] * 12, "poverty": [None, *range(11)]}
    city = attrs.evolve(result.about.city, attributes=columns)
    about = attrs.evolve(result.about, city=city)
    assert list(columns_of(about)) == ["poverty", "<i>income", "Pop2020"]
    today, best = result.current, result.plans[0]
    west = np.mean(
        [best.beats[b].response_minutes - today.beats[b].response_minutes for b in city.beats[::4]]
    )
    row = residents_of(about, best).tables[0].rows[1]
    assert float(row[2].replace("−", "-")) == pytest.approx(west, abs=0.005)
    assert "no proof that a plan is fair" in first_screen(result)

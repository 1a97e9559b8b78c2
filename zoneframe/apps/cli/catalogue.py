"""Every command, in the order and the words of `--help`."""

import attrs


@attrs.frozen
class Blurb:
    summary: str
    """One line of 60 letters at most."""
    example: str
    """What follows the command's name."""


GROUPS = {
    "Get started": {
        "demo": Blurb("Make up a city, and run a whole study on it.", "--out demo"),
        "init": Blurb("Write a study file from your map and your calls.", "beats.shp calls.csv"),
        "check": Blurb("Read a study, and list every row left out and every guess.", "study.toml"),
    },
    "Make a plan": {
        "predict": Blurb("Forecast each beat's calls.", "study.toml"),
        "evaluate": Blurb("Score today's plan, or one of your own.", "study.toml --plan plan.csv"),
        "run": Blurb("Search for better plans, and write a report.", "study.toml --out results"),
        "staff": Blurb(
            "Find how many units and officers meet your targets.",
            "study.toml --set targets.wait_minutes=2",
        ),
        "serve": Blurb("Try out moves on a map in your browser.", "study.toml --open"),
    },
    "See whether it holds": {
        "validate": Blurb(
            "Test the forecast and the model against your own past.", "study.toml --out checks"
        ),
        "compare": Blurb(
            "See what changed after a plan was adopted.",
            "study.toml --plan new.csv --date 2019-03-17 --out after",
        ),
    },
    "Extend and research": {
        "plugins": Blurb("List the methods that a study can use, or test one.", "--check milp"),
        "new-plugin": Blurb("Start a package for a method of your own.", "search tabu --out tabu"),
        "benchmark": Blurb(
            "Compare searches on equal terms.",
            "study.toml --search annealing --search branch-and-bound",
        ),
        "schema": Blurb("Print the rules of study files, for your editor.", "> study.schema.json"),
    },
}

COMMANDS = {name: blurb for group in GROUPS.values() for name, blurb in group.items()}

"""The commands and their options, which are the keywords of the functions in `crp.commands`."""

from argparse import Action, ArgumentError, ArgumentParser, Namespace
from collections.abc import Sequence
from typing import Any

import crp
from crp.commands import choices

_READING = "reading"


class _Once(Action):
    """Refuses a second value. By default argparse would drop the first without a word."""

    def __call__(
        self,
        _: ArgumentParser,
        namespace: Namespace,
        values: object,
        option_string: str | None = None,
    ) -> None:
        earlier = vars(namespace).setdefault("given_once", {}).setdefault(self.dest, values)
        # A script may well override a number or a choice, but a file or a name would be lost.
        if earlier != values and not (self.choices or self.type in (int, float)):
            raise ArgumentError(self, "it is given twice, and takes one value")
        setattr(namespace, self.dest, values)


def parsed() -> tuple[str, dict[str, object]]:
    """The command, and its keywords. The reading options go in `options`, as they are typed."""
    keywords = vars(_parser().parse_args())
    keywords.pop("given_once", None)
    if names := keywords.pop(_READING, None):
        saved = keywords.pop("options")
        typed = [] if saved is None else [saved]
        for name in names:
            given = keywords.pop(name)
            values = given if isinstance(given, list) else [given]
            typed += [(name.replace("_", "-"), value) for value in values if value is not None]
        keywords["options"] = typed
    return keywords.pop("command"), keywords


def _parser() -> ArgumentParser:
    root = ArgumentParser(
        prog="crp",
        description="Crane plans for container yards, and for single bays.",
        allow_abbrev=False,
    )
    root.add_argument("--version", action="version", version=f"crp {crp.__version__}")
    commands = root.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary, add_options in (
        ("plan", "plan a whole yard in crane seconds, under its rules", _plan),
        ("solve", "plan the retrieval of each bay", _solve),
        ("premarshal", "sort bays ahead of time, so that nothing need be dug out", _premarshal),
        ("advise", "tell the crane what to do for one truck, or one arrival", _advise),
        ("dispatch", "give that advice live, to a program that sends each event", _dispatch),
        ("simulate", "estimate a yard's relocations when trucks come in any order", _simulate),
        ("backtest", "replay a terminal's log under several stacking policies", _backtest),
        ("show", "draw what is understood of the input, and solve nothing", _show),
        ("verify", "replay plans against their bays", _verify),
        ("generate", "write feasible random bays as JSON Lines", _generate),
        ("compare", "tabulate how several methods do on the same bays", _compare),
        ("study", "rerun the experiments of Lee and Kwon (2017)", _study),
    ):
        # An abbreviation that works today would break when a later option shares its start.
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            allow_abbrev=False,
        )
        command.register("action", None, _Once)
        add_options(command)
    return root


def _plan(command: ArgumentParser) -> None:
    command.epilog = (
        "Exits with 0 if every departure is planned, 1 if some is not, and 2 on wrong usage or "
        "unreadable input."
    )
    add = command.add_argument
    _paths(command)
    add("--until", metavar="WHEN", help="end after this departure, with the later ones in mind")
    add(
        "--housekeeping",
        metavar="200|2h",
        help="retrieve nothing, and spend so many moves in all, or so long on each crane, where "
        "they save most later",
    )
    _window(command, "for housekeeping, or across the blocks of one of the --cranes: ")
    _history(command, "for housekeeping: ")
    _crane(command)
    _cranes(command)
    _restricted(command)
    add("--time-limit", type=float, metavar="S", help="seconds to spend on all the blocks")
    add("--effort", type=float, metavar="E", help="scales the work on each block (default: 1)")
    _threads(command)
    add(
        "--format",
        choices=("text", "json", "parquet", "csv", "xlsx"),
        help="json has a record a block; parquet, csv and xlsx are the work list "
        "(default: by the name of --output, or text)",
    )
    _long_run(command)


def _crane(command: ArgumentParser) -> None:
    command.add_argument(
        "--between-bays",
        default="needed",
        choices=choices()["between_bays"],
        help="when a box may leave its bay (default: needed)",
    )
    _crane_times(command)


def _crane_times(command: ArgumentParser) -> None:
    command.add_argument(
        "--crane",
        metavar="[KIND,]NAME=VALUE,...",
        help="the machine of each block: rtg, reach-stacker, empty-handler or straddle-carrier, "
        "and any change to its seconds, its lane (first, last, both or end), its reach=5/4/3, "
        "capacity=45/29/15, passes or travel_tier (default: a gantry with trolley=1.2,gantry=3.5,"
        "gantry_start=40,handling=30,hoist=0,hoist_loaded=0,lane=first)",
    )


def _cranes(command: ArgumentParser) -> None:
    command.add_argument(
        "--cranes",
        metavar="FILE",
        help="a table with a row for each machine: name, kind, blocks, transfer and any setting",
    )


def _solve(command: ArgumentParser) -> None:
    _planning(command, choices()["solve"])
    _restricted(command)
    command.add_argument(
        "--order",
        choices=("bay", "departure"),
        help="of the work list (default: a yard's by departure, and other bays one by one)",
    )


def _premarshal(command: ArgumentParser) -> None:
    _planning(command, choices()["premarshal"])
    add = command.add_argument
    add("--budget", type=int, metavar="MOVES", help="the most moves, for all the bays together")
    add("--goal", metavar="PATH", help="the bays as they must end, in place of sorted")


def _planning(command: ArgumentParser, methods: Sequence[str]) -> None:
    command.epilog = (
        "Exits with 0 if every bay is solved, 1 if some bay is not, and 2 on wrong usage or "
        "unreadable input."
    )
    add = command.add_argument
    _paths(command)
    add("--method", default="auto", metavar="M", help=f"{', '.join(methods)} (default: auto)")
    add("--time-limit", type=float, metavar="S", help="seconds to spend on each bay")
    add("--effort", type=float, metavar="E", help="scales the work on each bay (default: 1)")
    _threads(command)
    add(
        "--format",
        choices=("text", "json", "parquet", "csv", "xlsx"),
        help="json and parquet have a record a bay; csv and xlsx are the work list "
        "(default: by the name of --output, or text)",
    )
    _long_run(command)


def _long_run(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--output",
        "-o",
        metavar="FILE|FOLDER/",
        help="write here, not stdout; in a folder, each task writes a part of its own",
    )
    add(
        "--parts",
        type=int,
        metavar="N",
        help="about so many parts (default: 64, or one for each 8 MB)",
    )
    add("--resume", action="store_true", help="keep what --output has finished, and go on")
    add("--scheduler", metavar="ADDRESS", help="solve on this Dask cluster")
    add("--html", metavar="FILE", help="also write a page that replays the plans")
    _reading(command)


def _advise(command: ArgumentParser) -> None:
    command.epilog = (
        "Exits with 1 if there is no room, the bay is faulty, or the export lacks some container's "
        "place, and 2 on wrong usage."
    )
    _paths(command)
    question = command.add_mutually_exclusive_group(required=True).add_argument
    question(
        "--retrieve",
        action="append",
        metavar="ID",
        help="a truck is here: where does each box above it go? May be repeated",
    )
    question("--store", metavar="ID", help="a container arrives: in which bay and row does it go?")
    add = command.add_argument
    add(
        "--departure",
        "--priority",
        metavar="WHEN",
        help="the arrival's, as in the file, or 'stays'",
    )
    add("--size", metavar="20|40|22G1", help="the arrival's length, in feet or as an ISO code")
    add("--reefer", action="store_true", help="the arrival needs a plug")
    add(
        "--dangerous",
        nargs="?",
        const=True,
        default=False,
        metavar="CLASS",
        help="the arrival holds dangerous goods, of this IMDG class if that is known",
    )
    add("--oog", action="store_true", help="the arrival is out of gauge")
    add("--empty-box", action="store_true", help="the arrival is empty")
    add("--weight", type=float, metavar="T", help="the arrival's, in tonnes")
    add("--group", action="append", metavar="HEADER=VALUE", help="the arrival's, as in the log")
    _advice(command)
    policies = ", ".join(choices()["advise"])
    add("--policy", default="auto", metavar="P", help=f"{policies} (default: auto)")
    add(
        "--format",
        choices=("text", "json", "parquet", "csv", "xlsx"),
        help="parquet, csv and xlsx are a work list",
    )
    _output(command)
    _reading(command)


def _dispatch(command: ArgumentParser) -> None:
    command.epilog = (
        'Reads a JSON line for each event, such as {"event": "store", "at": "2027-03-01 08:00", '
        '"container": "X"}, and answers each with a line. The events are store, retrieve, moved '
        "and expect. Exits with 0 at the end of the input, 1 if the export lacks some container's "
        "place, and 2 if it cannot start or keep the journal."
    )
    add = command.add_argument
    add("paths", nargs="*", metavar="YARD", help="an export (default: an empty yard)")
    add("--journal", metavar="FILE", help="keep the events here, to go on after a stop")
    _advice(command)
    _cost(command)
    _seed(command)
    _reading(command)


def _advice(command: ArgumentParser) -> None:
    _history(command)
    command.add_argument(
        "--crane-at",
        action="extend",
        type=lambda names: names.split(","),
        metavar="[NAME=]BLOCK-BAY",
        help="where a crane is; may be repeated (default: its approach is not counted)",
    )
    _crane(command)
    _cranes(command)
    _window(command)


def _simulate(command: ArgumentParser) -> None:
    command.epilog = "Exits with 1 if some bay had to be left out, and 2 on unreadable input."
    _paths(command)
    _window(command)
    add = command.add_argument
    add("--budget", type=int, metavar="MOVES", help="also try so many moves of pre-marshalling")
    add("--runs", type=int, metavar="N", help="orders of trucks to try (default: enough for 1%%)")
    _crane(command)
    _seed(command)
    _threads(command)
    add("--plot", metavar="FILE", help="also draw the table as .png, .svg or .pdf")
    add(
        "--format",
        choices=("text", "json", "csv"),
        help="default: by the name of --output, or text",
    )
    _output(command)
    _reading(command)


def _backtest(command: ArgumentParser) -> None:
    command.epilog = "Exits with 1 if some visit had to be left out, and 2 on unreadable input."
    add = command.add_argument
    policies = ", ".join(choices()["backtest"])
    add("visits", metavar="VISITS", help="a log of visits or events: a file or a folder")
    add("--policy", metavar="P,...", help=f"some of {policies} (default: all)")
    add(
        "--window",
        metavar="4h",
        help="each truck books a window of this length when its box arrives",
    )
    add(
        "--punctual",
        type=float,
        default=1.0,
        metavar="0.8",
        help="the share of trucks that keep their window (default: 1)",
    )
    add(
        "--category",
        metavar="HEADER,...",
        help="the columns by which the simple rules group boxes (default: the way out and the "
        "expected day, or else the columns that serve them best)",
    )
    add(
        "--from",
        dest="from_",
        metavar="WHEN",
        help="count only from then; the policies learn from what came before",
    )
    _cost(command)
    _crane(command)
    _cranes(command)
    _seed(command)
    add(
        "--format",
        choices=("text", "json", "csv"),
        help="default: by the name of --output, or text",
    )
    add("--moves", metavar="FILE", help="also write every policy's work list")
    add("--plot", metavar="FILE", help="also draw the weeks as .png, .svg or .pdf")
    add("--html", metavar="FILE", help="also write a page with the table and the weeks")
    _output(command)
    _reading(command)


def _cost(command: ArgumentParser) -> None:
    command.add_argument(
        "--cost",
        metavar="hour=90,lift=4",
        help="the prices of a crane's hour and of a lift, so that money counts and not time",
    )


def _history(command: ArgumentParser, purpose: str = "") -> None:
    text = "a log, to learn how long boxes stay"
    command.add_argument("--history", metavar="VISITS", help=purpose + text)
    command.add_argument(
        "--history-option",
        action="append",
        metavar="'NAME = VALUE'",
        help="a reading option for that log alone, as in a file of options; may be repeated",
    )


def _window(command: ArgumentParser, purpose: str = "") -> None:
    text = "departures within one such span may come in any order (default: only equal ones)"
    command.add_argument("--window", metavar="4h", help=purpose + text)


def _verify(command: ArgumentParser) -> None:
    command.epilog = (
        "Give the reading options that the plans were made with. Exits with 0 if every bay has a "
        "valid plan, 1 if some bay has not, and 2 on unreadable input."
    )
    command.add_argument("bays", metavar="BAYS", help="a file or folder of bays")
    command.add_argument(
        "plans",
        metavar="PLANS",
        help="JSON Lines, Parquet or a folder of parts, in order, or a yard's CSV work list",
    )
    _threads(command)
    command.add_argument(
        "--goal",
        metavar="sorted|any|PATH",
        help="how the plans must end (default: as each plan says, or with an empty bay)",
    )
    command.add_argument(
        "--until", metavar="WHEN", help="the last departure that a yard's plan must serve"
    )
    _crane_times(command)
    _cranes(command)
    _restricted(command)
    _reading(command)


def _generate(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--stacks", type=int, required=True, metavar="S", help="stacks in a bay")
    add("--max-height", type=int, required=True, metavar="H", help="the height limit")
    add("--containers", type=int, required=True, metavar="N", help="containers in a bay")
    add("--count", type=int, default=1, help="bays to make (default: 1)")
    _seed(command)
    add("--duplicates", action="store_true", help="let containers share a priority")
    add("--level", action="store_true", help="make all stacks equally high, as Caserta's are")
    _output(command)


def _compare(command: ArgumentParser) -> None:
    command.epilog = (
        "Exits with 0 if every bay is compared, 1 if some bay has no plan or is faulty, and 2 on "
        "wrong usage, unreadable input or an invalid plan."
    )
    add = command.add_argument
    _paths(command)
    add(
        "--method",
        action="append",
        metavar="[NAME=]M",
        help=f"{', '.join(choices()['solve'])}, your function as in mine.py:plan, or a file of "
        "plans; repeat it, with the one to compare against first (default: auto, glah and greedy)",
    )
    _restricted(command)
    add("--time-limit", type=float, metavar="S", help="seconds a bay for each of our methods")
    add("--effort", type=float, metavar="E", help="scales the work of our methods (default: 1)")
    _threads(command)
    add(
        "--format",
        choices=("text", "csv", "latex"),
        help="(default: by the name of --output, or text)",
    )
    _output(command)
    _reading(command)


def _study(command: ArgumentParser) -> None:
    command.epilog = "Run it again to go on after an interruption."
    add = command.add_argument
    add("--count", type=int, help="bays in each group (default: 1000)")
    _seed(command)
    add("--quick", action="store_true", help="default to 20 bays, 4 timed ones and 0.2 s")
    add("--timed-count", type=int, metavar="COUNT", help="bays for Figs. 16 and 17 (default: 40)")
    add("--time-limit", type=float, metavar="S", help="seconds a bay for IDA* and TSP (default: 1)")
    _threads(command)
    add(
        "--output",
        "-o",
        default="crp-study",
        metavar="FOLDER",
        help="for the CSV, tables and plots (default: crp-study)",
    )


def _show(command: ArgumentParser) -> None:
    command.epilog = "Exits with 1 if some bay is faulty, and 2 on unreadable input."
    _paths(command)
    command.add_argument(
        "--save-options",
        metavar="FILE",
        help="keep the reading options given here, for --options",
    )
    command.add_argument("--html", metavar="FILE", help="also draw it as a page")
    _reading(command)


def _paths(command: ArgumentParser) -> None:
    text = "files or folders of bays; - is stdin"
    command.add_argument("paths", nargs="+", metavar="PATH", help=text)


def _reading(command: ArgumentParser) -> None:
    group = command.add_argument_group(_READING)
    group.add_argument("--options", metavar="FILE", help="a file of the options below, one a line")
    names: list[str] = []
    command.set_defaults(reading=names)

    def add(flag: str, **settings: Any) -> None:
        names.append(group.add_argument(flag, **settings).dest)

    add(
        "--max-height",
        metavar="7|+2|2H-1|unlimited",
        help="overrides the file's limit; +2 and H refer to the tallest stack; "
        "A=5,E=8 sets it by block",
    )
    add("--stacks", metavar="N", help="rows in a yard's bay, or A=6,E=8 (default: those seen)")
    add(
        "--column",
        action="append",
        metavar="FIELD=HEADER",
        help="names a column: container, block, bay, row, tier, position, priority, "
        "departure, size, in_yard or a rule's; a log's arrival, expected, event, time or group; "
        "or one to ignore; may be repeated",
    )
    add(
        "--value",
        action="append",
        metavar="FIELD:WORD=MEANING",
        help="tells what a word in a field's column means, as in full:Bos=empty; may be repeated",
    )
    add(
        "--where",
        action="append",
        metavar="HEADER=VALUE,...",
        help="keeps only the rows that have one of these values; may be repeated",
    )
    add(
        "--sheet",
        action="append",
        metavar="NAME",
        help="a workbook's sheet; may be repeated (default: all that list containers)",
    )
    add(
        "--event",
        action="append",
        metavar="NAME=KIND",
        help="a log's event is an arrival, a departure or a relocation, or one to ignore; "
        "may be repeated",
    )
    add(
        "--position",
        action="append",
        metavar="PATTERN",
        help="splits position codes, as in 'Y-TRM-{block:2}{bay:2}{row:1}{tier:2}'; "
        "may be repeated",
    )
    add(
        "--bay-numbering",
        metavar="odd-even|separate",
        help="whether an even bay covers the odd bays beside it (default: recognised)",
    )
    add("--layout", metavar="FILE", help="a table of the yard's ground, heights and plugs")
    add("--departures", metavar="FILE", help="a second table, joined by container or by vessel")
    add(
        "--then-by",
        action="append",
        metavar="HEADER[=ORDER]",
        help="breaks ties: ascending, descending, or in a listed order; may be repeated",
    )
    add("--weight-step", metavar="T", help="a box lands on none that is over T tonnes lighter")
    add("--date-order", metavar="dmy|mdy|ymd", help="settles dates such as 03/04/2027")
    add(
        "--day-start", metavar="HH:MM", help="a time with no date that is earlier is the next day's"
    )
    add("--encoding", metavar="NAME", help="the text encoding, such as cp949 (default: detected)")
    add(
        "--grid",
        action="store_const",
        const="true",
        help="the input is a grid as drawn: the top row first, a column for each stack",
    )
    add(
        "--empty",
        metavar="N",
        help="the number that stands for air (default: 0 in grids and arrays)",
    )


def _restricted(command: ArgumentParser) -> None:
    text = "relocate only from the stack of the next retrieval"
    command.add_argument("--restricted", action="store_true", help=text)


def _threads(command: ArgumentParser) -> None:
    command.add_argument("--threads", type=int, metavar="N", help="threads (default: all cores)")


def _seed(command: ArgumentParser) -> None:
    command.add_argument("--seed", type=int, default=0, help="gives the same draws on any machine")


def _output(command: ArgumentParser) -> None:
    command.add_argument("--output", "-o", metavar="FILE", help="write here, not stdout")

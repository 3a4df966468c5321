"""`crp verify`."""

from argparse import Namespace

from crp._cli.inputs import read_options
from crp._model.request import checked_request
from crp._model.yard.crane import parsed_crane
from crp._verify.run import VerifyOptions, verify_file


def run(arguments: Namespace) -> int:
    crane = parsed_crane(arguments.crane) if arguments.crane else None
    threads = checked_request(threads=arguments.threads).threads
    checks = VerifyOptions(arguments.restricted, arguments.goal, crane, threads, arguments.until)
    return verify_file(arguments.bays, arguments.plans, read_options(arguments), checks)

from crp import _core
from crp.reference._rules import Breach


def test_every_rule_of_the_core_has_its_twin():
    assert [(rule.name, rule.value) for rule in _core.Breach] == [
        (rule.name, rule.value) for rule in Breach
    ]

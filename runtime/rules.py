"""Pickles that release 0.1 saved look for these classes here. Nothing else imports this module."""

from lexfst.runtime.twolevel.rules import Conflict, Rule, RuleSystem

__all__ = ["Conflict", "Rule", "RuleSystem"]

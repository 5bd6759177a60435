"""The interactive lexc and twolc shells."""

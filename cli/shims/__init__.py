"""Stand-ins for the commands of HFST and SFST."""

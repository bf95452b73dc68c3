"""What-ifs, choices, costs and the team, for Release planning and the report."""

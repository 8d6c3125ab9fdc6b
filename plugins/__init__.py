"""The built-in plan families. They use only the public API, as any plugin does.

Each package has those of these modules that it needs:

    family.py        the hooks; a package with two families has a module named for each
    model.py         the spec and the plan
    design.py        the search for a plan, and the errors when there is none
    probability.py   risks, operating characteristics and expected times
    judging.py       the facts that a log shows
    wording.py       those facts as reasons and warnings
    instructions.py  the operator's procedure
    layout.py        the Layout that joins the last four
"""

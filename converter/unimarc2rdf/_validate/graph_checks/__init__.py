"""The checks of LRM and SKOS that SHACL Core cannot express.

A check is a function that takes the `DataGraph` and adds rows to the `Results`. To add one:

1. Declare its code in `finding_codes.py`, and run `make docs`.
2. Write it in `transitive.py` if it follows links to any depth, else in `comparisons.py`, where
   `relators` is a short example. A check of dates is a row in `chronology.py`. The tables
   that a check makes are dropped when it returns.
3. List it in `GRAPH_CHECKS` below.
4. Give it a valid and a broken graph in `GRAPH_CHECK_CASES` of tests/validate/test_constraints.py.
"""

from collections.abc import Callable

from unimarc2rdf._validate.graph.data_graph import DataGraph
from unimarc2rdf._validate.graph_checks import chronology, comparisons, transitive
from unimarc2rdf._validate.shacl.results import Results

GRAPH_CHECKS: tuple[Callable[[DataGraph, Results], None], ...] = (
    transitive.skos_hierarchy,
    transitive.chains_of_exact_matches,
    transitive.other_cycles,
    comparisons.shared_labels_and_notations,
    comparisons.xl_labels_in_two_roles,
    comparisons.unasserted_statements,
    comparisons.unknown_lrm_terms,
    comparisons.relators,
    comparisons.misspelt_terms,
    comparisons.language_tags,
    comparisons.links_of_deprecated,
    comparisons.relative_iris,
    chronology.orders_in_time,
)

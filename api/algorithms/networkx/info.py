"""What NetworkX learns about the backend as it starts. This must import nothing."""

FROM_ALL_NODES = (
    "all_pairs_dijkstra",
    "all_pairs_dijkstra_path",
    "all_pairs_dijkstra_path_length",
)
PATHS = (
    *FROM_ALL_NODES,
    "astar_path",
    "astar_path_length",
    "bidirectional_dijkstra",
    "dijkstra_path",
    "dijkstra_path_length",
    "dijkstra_predecessor_and_distance",
    "multi_source_dijkstra",
    "multi_source_dijkstra_path",
    "multi_source_dijkstra_path_length",
    "shortest_path",
    "shortest_path_length",
    "single_source_dijkstra",
    "single_source_dijkstra_path",
    "single_source_dijkstra_path_length",
)
CORES = ("core_number", "k_core", "k_crust", "k_shell")
CENTRALITIES = (
    "betweenness_centrality",
    "closeness_centrality",
    "edge_betweenness_centrality",
    "harmonic_centrality",
)

_OF_WEIGHTS = "Weights must be an attribute that holds ints or floats, finite and not negative."
_OF_PATHS = f"{_OF_WEIGHTS}\nOf equally short paths, any one may come back."


def get_info() -> dict[str, object]:
    return {
        "backend_name": "ogc",
        "project": "ogc",
        "package": "ogc",
        "short_summary": "Parallel native code, compiled from ordered graph algorithms.",
        "functions": {name: {"additional_docs": _OF_PATHS} for name in PATHS}
        | {name: {"additional_docs": _OF_WEIGHTS} for name in CENTRALITIES}
        | {name: {} for name in CORES},
    }

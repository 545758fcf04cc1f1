"""What NetworkX is told of the backend whenever it is imported, which must take no time."""

from typing import Any

FUNCTIONS = """
all_pairs_dijkstra_path_length all_pairs_shortest_path_length ancestors
average_clustering average_shortest_path_length betweenness_centrality
closeness_centrality clustering connected_components core_number degree_centrality
descendants dijkstra_path dijkstra_path_length eigenvector_centrality
harmonic_centrality has_path hits in_degree_centrality is_connected
is_directed_acyclic_graph is_strongly_connected is_weakly_connected k_core k_crust
k_shell katz_centrality leiden_communities louvain_communities node_connected_component
number_connected_components number_strongly_connected_components
number_weakly_connected_components out_degree_centrality pagerank shortest_path
shortest_path_length single_source_bellman_ford_path_length
single_source_dijkstra_path_length single_source_shortest_path_length
single_target_shortest_path_length strongly_connected_components transitivity triangles
weakly_connected_components
"""


def info() -> dict[str, Any]:
    return {
        "backend_name": "tiergraph",
        "project": "tiergraph",
        "package": "tiergraph",
        "short_summary": "Parallel kernels in Rust.",
        "functions": {name: {} for name in FUNCTIONS.split()},
    }

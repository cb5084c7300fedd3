// RUN: ogc-opt %s --lower-prunes | filecheck %s

builtin.module attributes {graph.lowered_to = "lower-applies"} {
  // CHECK: ogc_as_bits
  // CHECK: ogc_edges_begin
  // CHECK: omp.parallel
  // CHECK: ogc_gathered_weights
  // CHECK: scf.for
  // CHECK-NOT: scf.if
  // CHECK: scf.yield
  // CHECK: ogc_edges_end
  // CHECK-NOT: graph.prune
  func.func @f(%g: !graph.edgeset<f32>, %flags: !graph.vector<i1>) {
    %pruned = graph.prune %g, %flags : !graph.edgeset<f32> -> !graph.edgeset<f32>
    func.return
  }
}

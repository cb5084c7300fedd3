// RUN: ROUNDTRIP
// RUN: GENERIC_ROUNDTRIP

func.func @sets(%path: !llvm.ptr, %v: i32) {
  %plain = graph.load_edges %path : !graph.edgeset<none>
  // CHECK: %plain = graph.load_edges %path : !graph.edgeset<none>
  %g = graph.load_edges %path : !graph.edgeset<f32>
  // CHECK: %g = graph.load_edges %path : !graph.edgeset<f32>
  %gone = graph.new_vector : !graph.vector<i1>
  %pruned = graph.prune %g, %gone : !graph.edgeset<f32> -> !graph.edgeset<f32>
  // CHECK: %pruned = graph.prune %g, %gone : !graph.edgeset<f32> -> !graph.edgeset<f32>
  %reversed = graph.transpose %g : !graph.edgeset<f32> -> !graph.edgeset<f32>
  // CHECK: %reversed = graph.transpose %g : !graph.edgeset<f32> -> !graph.edgeset<f32>
  %n = graph.num_vertices
  // CHECK: %n = graph.num_vertices
  %m = graph.num_edges %g : !graph.edgeset<f32>
  // CHECK: %m = graph.num_edges %g : !graph.edgeset<f32>
  %first, %last = graph.out_edges %g[%v] : !graph.edgeset<f32>
  // CHECK: %first, %last = graph.out_edges %g[%v] : !graph.edgeset<f32>
  %u = graph.target %g[%first] : !graph.edgeset<f32>
  // CHECK: %u = graph.target %g[%first] : !graph.edgeset<f32>
  %w = graph.weight %g[%first] : !graph.edgeset<f32> -> f32
  // CHECK: %w = graph.weight %g[%first] : !graph.edgeset<f32> -> f32
  %set = graph.new_set %n
  // CHECK: %set = graph.new_set %n
  %size = graph.set_size %set
  // CHECK: %size = graph.set_size %set
  graph.add_vertex %set, %u
  // CHECK: graph.add_vertex %set, %u
  %flags = graph.members %set
  // CHECK: %flags = graph.members %set
  graph.delete %set : !graph.vertexset
  // CHECK: graph.delete %set : !graph.vertexset
  func.return
}

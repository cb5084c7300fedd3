// RUN: ogc-opt %s --annotate-places | filecheck %s

builtin.module attributes {graph.lowered_to = "cse"} {
  // CHECK: func.func @f(%input: !graph.vector<i32> {graph.read_only}, %v: i32)
  func.func @f(%input: !graph.vector<i32>, %v: i32) attributes {graph.entry} {
    %output = graph.new_vector : !graph.vector<i64>
    %from = graph.elements %input : !graph.vector<i32> -> !graph.ref<i32>
    %to = graph.elements %output : !graph.vector<i64> -> !graph.ref<i64>
    // CHECK: graph.load %from[%v] {place = 0 : i32}
    %x = graph.load %from[%v] : !graph.ref<i32> -> i32
    %wide = arith.extsi %x : i32 to i64
    %changed = graph.apply modifying %to : !graph.ref<i64> -> !graph.vertexset do {
    ^bb0(%u: i32):
      // CHECK: graph.store %to[%u], %wide {place = 1 : i32, tracked}
      graph.store %to[%u], %wide : !graph.ref<i64>, i64
      graph.yield
    }
    func.return
  }
}

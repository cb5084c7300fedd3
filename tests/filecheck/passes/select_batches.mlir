// RUN: ogc-opt %s --select-batches | filecheck %s

builtin.module attributes {graph.lowered_to = "lower-ready-sets"} {
  // A comparison tells which minima change nothing, but every sum changes something.
  // CHECK:       graph.missed = [{label = "s1", missed = "vectorize"
  // CHECK-LABEL: @minima
  // CHECK:       } {graph.any_order}
  // CHECK-LABEL: @sums
  // CHECK-NOT:   graph.any_order
  func.func @minima(%span: !rt.struct<span>, %more: i1, %g: !graph.edgeset<i32>, %dist: !graph.ref<i32>, %one: i64) {
    rt.work_loop %span attributes {label = "s1"} claim {
      rt.claimed %more
    } do {
    ^bb0(%src: i32):
      %first, %last = graph.out_edges %g[%src] : !graph.edgeset<i32>
      scf.for %edge = %first to %last step %one : i64 {
        %dst = graph.target %g[%edge] : !graph.edgeset<i32>
        %weight = graph.weight %g[%edge] : !graph.edgeset<i32> -> i32
        %changed = graph.reduce min %dist[%dst], %weight : !graph.ref<i32>, i32
      } {graph.any_order}
    }
    func.return
  }

  func.func @sums(%span: !rt.struct<span>, %more: i1, %g: !graph.edgeset<i32>, %dist: !graph.ref<i32>, %one: i64) {
    rt.work_loop %span attributes {label = "s1"} claim {
      rt.claimed %more
    } do {
    ^bb0(%src: i32):
      %first, %last = graph.out_edges %g[%src] : !graph.edgeset<i32>
      scf.for %edge = %first to %last step %one : i64 {
        %dst = graph.target %g[%edge] : !graph.edgeset<i32>
        %weight = graph.weight %g[%edge] : !graph.edgeset<i32> -> i32
        %changed = graph.reduce sum %dist[%dst], %weight : !graph.ref<i32>, i32
      } {graph.any_order}
    }
    func.return
  }
}

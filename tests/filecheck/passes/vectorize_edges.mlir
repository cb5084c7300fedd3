// RUN: ogc-opt %s --vectorize-edges | filecheck %s

builtin.module attributes {graph.lowered_to = "prefetch-frontier"} {
  // Before a claim, the batch is screened with a gather, and the scalar body runs on what is left.
  // CHECK:      %[[TARGETS:[\w.-]+]] = rt.alloca 528
  // CHECK-NEXT: %[[WEIGHTS:[\w.-]+]] = rt.alloca 528
  // CHECK:      %[[FULL:[\w.-]+]] = graph.knob vectorize of "s1"
  // CHECK:      rt.work_loop
  // CHECK:        %[[AT_TARGETS:[\w.-]+]] = rt.offset %[[TARGETS]][%[[START:[\w.-]+]] * 4]
  // CHECK:        %[[DSTS:[\w.-]+]] = lanes.load %[[AT_TARGETS]] mask
  // CHECK-NEXT:   %[[AT_WEIGHTS:[\w.-]+]] = rt.offset %[[WEIGHTS]][%[[START]] * 4]
  // CHECK:        %[[OFFERS:[\w.-]+]] = lanes.load %[[AT_WEIGHTS]] mask
  // CHECK:        %[[OLD:[\w.-]+]] = lanes.load %dist[%[[DSTS]]] mask
  // CHECK-NEXT:   lanes.compare lt %[[OFFERS]], %[[OLD]]
  // CHECK:        math.cttz
  // CHECK:        %[[AT_DST:[\w.-]+]] = rt.offset %[[TARGETS]][%[[ITEM:[\w.-]+]] * 4]
  // CHECK-NEXT:   %[[DST:[\w.-]+]] = rt.load %[[AT_DST]]
  // CHECK-NEXT:   %[[AT_WEIGHT:[\w.-]+]] = rt.offset %[[WEIGHTS]][%[[ITEM]] * 4]
  // CHECK-NEXT:   %[[WEIGHT:[\w.-]+]] = rt.load %[[AT_WEIGHT]]
  // CHECK-NEXT:   graph.reduce min %dist[%[[DST]]], %[[WEIGHT]]
  // CHECK:        rt.claimed %more

  // A short row enters the batch by a narrow load, if there is room. Any other takes wide ones, and
  // drains a full batch at once.
  // CHECK:        %[[DEGREE:[\w.-]+]] = arith.subi %last, %first
  // CHECK:        %[[IS_SHORT:[\w.-]+]] = arith.cmpi sle, %[[DEGREE]], %c4
  // CHECK:        %[[HAS_ROOM:[\w.-]+]] = arith.cmpi slt, %{{[\w.-]+}}, %[[FULL]]
  // CHECK-NEXT:   %[[BOTH:[\w.-]+]] = arith.andi %[[IS_SHORT]], %[[HAS_ROOM]]
  // CHECK-NEXT:   scf.if %[[BOTH]] {
  // CHECK:        lanes.load {{.*}} -> vector<4xi32>
  // CHECK:        } else {
  // CHECK:        lanes.load {{.*}} -> vector<16xi32>
  // CHECK:        %[[IS_FULL:[\w.-]+]] = arith.cmpi sge, %{{[\w.-]+}}, %[[FULL]]
  // CHECK-NEXT:   scf.if %[[IS_FULL]] {
  // CHECK:          graph.reduce min %dist
  func.func @f(%span: !rt.struct<span>, %more: i1, %g: !graph.edgeset<i32>, %dist: !graph.ref<i32>, %one: i64) {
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
}

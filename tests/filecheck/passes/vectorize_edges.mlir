// RUN: ogc-opt %s --vectorize-edges | filecheck %s

builtin.module attributes {graph.lowered_to = "prefetch-frontier"} {
  // CHECK:      %[[FULL:[\w.-]+]] = graph.knob vectorize of "s1"
  // CHECK:      %[[ROWS:[\w.-]+]] = rt.alloca 256
  // CHECK-NEXT: %[[COUNT:[\w.-]+]] = rt.alloca 1
  // CHECK:      rt.work_loop
  // CHECK:        %[[TARGETS:[\w.-]+]] = rt.alloca 520
  // CHECK-NEXT:   %[[WEIGHTS:[\w.-]+]] = rt.alloca 520

  // Copy: a short row by one unmasked load, and by a mask only at the end of the arrays.
  // CHECK:        arith.cmpi slt, %{{[\w.-]+}}, %[[FULL]]
  // CHECK:        rt.load {{.*}} {unaligned} : !rt.ptr -> vector<8xi32>
  // CHECK:        rt.load {{.*}} {unaligned} : !rt.ptr -> vector<4xi32>
  // CHECK-NOT:    ogc_share_row
  // CHECK:        lanes.load {{.*}} mask

  // Screen.
  // CHECK:        scf.for %[[START:[\w.-]+]] =
  // CHECK-NEXT:     %[[AT_TARGETS:[\w.-]+]] = rt.offset %[[TARGETS]][%[[START]] * 4]
  // CHECK-NEXT:     %[[DSTS:[\w.-]+]] = rt.load %[[AT_TARGETS]]
  // CHECK-NEXT:     %[[AT_WEIGHTS:[\w.-]+]] = rt.offset %[[WEIGHTS]][%[[START]] * 4]
  // CHECK-NEXT:     %[[OFFERS:[\w.-]+]] = rt.load %[[AT_WEIGHTS]]
  // CHECK-NOT:      scf.if
  // CHECK:          %[[OLD:[\w.-]+]] = lanes.gather %dist[%[[DSTS]]]
  // CHECK-NEXT:     lanes.compare lt %[[OFFERS]], %[[OLD]]

  // Run.
  // CHECK:        math.cttz
  // CHECK:        %[[AT_DST:[\w.-]+]] = rt.offset %[[TARGETS]][%[[ITEM:[\w.-]+]] * 4]
  // CHECK-NEXT:   %[[DST:[\w.-]+]] = rt.load %[[AT_DST]]
  // CHECK-NEXT:   %[[AT_WEIGHT:[\w.-]+]] = rt.offset %[[WEIGHTS]][%[[ITEM]] * 4]
  // CHECK-NEXT:   %[[WEIGHT:[\w.-]+]] = rt.load %[[AT_WEIGHT]]
  // CHECK-NEXT:   graph.reduce min %dist[%[[DST]]], %[[WEIGHT]]
  // CHECK:        rt.claimed

  // List: the test of the vertex only moves the count.
  // CHECK-NOT:    scf.if
  // CHECK:        rt.store %{{[\w.-]+}}, %first
  // CHECK:        %[[COUNTS:[\w.-]+]] = arith.andi %{{[\w.-]+}}, %is_live
  // CHECK-NEXT:   %[[STEP:[\w.-]+]] = arith.extui %[[COUNTS]]
  // CHECK-NEXT:   %[[MORE:[\w.-]+]] = arith.addi %{{[\w.-]+}}, %[[STEP]]
  // CHECK-NEXT:   rt.store %[[COUNT]], %[[MORE]]
  func.func @f(%span: !rt.struct<span>, %more: i1, %g: !graph.edgeset<i32>, %dist: !graph.ref<i32>, %live: !graph.ref<i1>, %one: i64) {
    rt.work_loop %span attributes {label = "s1"} claim {
      rt.claimed %more
    } do {
    ^bb0(%src: i32):
      %is_live = graph.load %live[%src] : !graph.ref<i1> -> i1
      scf.if %is_live {
        %first, %last = graph.out_edges %g[%src] : !graph.edgeset<i32>
        scf.for %edge = %first to %last step %one : i64 {
          %dst = graph.target %g[%edge] : !graph.edgeset<i32>
          %weight = graph.weight %g[%edge] : !graph.edgeset<i32> -> i32
          %changed = graph.reduce min %dist[%dst], %weight : !graph.ref<i32>, i32
        } {graph.any_order}
      }
    }
    func.return
  }

  // A long row goes to all threads, with the source that its edges need. The test sifts it as it is
  // copied, and in the screen the lanes that fail it gather from element 0.
  // CHECK-LABEL: @hubs
  // CHECK:       %[[OWN_ROWS:[\w.-]+]] = rt.alloca 384
  // CHECK:       rt.call "ogc_share_row"(%{{[\w.-]+}}, %c3
  // CHECK:       lanes.compare lt {{.*}} -> vector<16xi1>
  // CHECK-NOT:   lanes.gather
  // CHECK:       math.ctpop %sifted
  // CHECK:       math.cttz
  // CHECK:       rt.load {{.*}} -> vector<1xi32>
  // CHECK:       lanes.compare lt {{.*}} -> vector<8xi1>
  // CHECK:       lanes.bitcast {{.*}} -> vector<8xi32>
  // CHECK:       lanes.gather %label
  // CHECK:       rt.call "ogc_claim_row"(%[[OWN_ROWS]], %c3
  func.func @hubs(%span: !rt.struct<span>, %more: i1, %g: !graph.edgeset<none>, %label: !graph.ref<i32>, %one: i64) {
    rt.work_loop %span claim {
      rt.claimed %more
    } do {
    ^bb0(%src: i32):
      %first, %last = graph.out_edges %g[%src] : !graph.edgeset<none>
      scf.for %edge = %first to %last step %one : i64 {
        %dst = graph.target %g[%edge] : !graph.edgeset<none>
        %is_lower = arith.cmpi slt, %src, %dst : i32
        scf.if %is_lower {
          %changed = graph.reduce min %label[%dst], %src : !graph.ref<i32>, i32
        }
      } {graph.any_order, graph.any_thread}
    }
    func.return
  }
}

// RUN: ogc-opt %s --lower-par-fors | filecheck %s

builtin.module attributes {graph.lowered_to = "lower-ready-sets"} {
  // CHECK:      %[[THREADS:[a-z0-9_]+]] = rt.call "ogc_par_for_begin"({{.*}}, %c1)
  // CHECK:      "omp.parallel"(%[[THREADS]])
  // CHECK-NEXT:   rt.call "ogc_par_for_enter"()
  // CHECK:        %own = builtin.unrealized_conversion_cast %push_local
  // CHECK:          %[[MOST:[a-z0-9_]+]] = arith.constant 2147483647
  // CHECK-NEXT:     graph.store %own[{{.*}}], %[[MOST]]
  // CHECK:        %own_list = rt.call "ogc_own_list"(%out.struct)
  // CHECK-NEXT:   %[[OUT:[a-z0-9_]+]] = builtin.unrealized_conversion_cast %own_list
  // CHECK:        rt.work_loop %span claim {
  // CHECK-NEXT:     %found = rt.call "ogc_claim_iterations"(%span)
  // CHECK:        ^bb0(%i: i32):
  // CHECK-NEXT:     graph.reduce min %own[], %i
  // CHECK-NEXT:     graph.resize %[[OUT]] to %i
  // CHECK-NEXT:     %[[ITERATION:[a-z0-9_]+]] = arith.extsi %i
  // CHECK-NEXT:     rt.call "ogc_end_iteration"(%[[ITERATION]])
  // CHECK-NEXT:   }
  // CHECK-NEXT:   scf.for %[[AT:[a-z0-9_]+]] =
  // CHECK-NEXT:     %[[PART:[a-z0-9_]+]] = graph.load %own[%[[AT]]]
  // CHECK:            graph.reduce min %best[%[[AT]]], %[[PART]] {contention = #graph<contention written>}
  // CHECK:        rt.call "ogc_par_for_leave"()
  // CHECK:      }) {graph.concurrent}
  // CHECK-NEXT: rt.call "ogc_par_for_end"()
  func.func @side_by_side(%n: i32, %best: !graph.ref<i32>, %out: !graph.list<i32>) {
    graph.par_for %n attributes {concurrent} do {
    ^bb0(%i: i32):
      %lowered = graph.reduce min %best[], %i {partial} : !graph.ref<i32>, i32
      graph.resize %out to %i {partial} : !graph.list<i32>
      graph.yield
    }
    func.return
  }

  // CHECK-LABEL: @in_order
  // CHECK:      rt.call "ogc_par_for_begin"({{.*}}, %c0)
  // CHECK-NEXT: rt.call "ogc_par_for_enter"()
  // CHECK:      scf.for %i = {{.*}} to %n
  // CHECK-NEXT:   rt.poll
  // CHECK-NEXT:   graph.print %i
  // CHECK-NEXT:   %[[NUMBER:[a-z0-9_]+]] = arith.extsi %i
  // CHECK-NEXT:   rt.call "ogc_end_iteration"(%[[NUMBER]])
  // CHECK-NEXT: }
  // CHECK-NEXT: rt.call "ogc_par_for_leave"()
  // CHECK-NEXT: rt.call "ogc_par_for_end"()
  func.func @in_order(%n: i32) {
    graph.par_for %n do {
    ^bb0(%i: i32):
      graph.print %i : i32
      graph.yield
    }
    func.return
  }
}

// RUN: ogc-opt %s --convert-all-scf-to-cf | filecheck %s

builtin.module attributes {graph.lowered_to = "convert-omp-to-gomp"} {
  // CHECK: cf.br ^[[HEAD:\w+]](%start : i32)
  // CHECK: ^[[HEAD]](%i: i32):
  // CHECK: cf.cond_br %go, ^[[BODY:\w+]](%i : i32), ^[[DONE:\w+]](%i : i32)
  // CHECK: ^[[BODY]](%j: i32):
  // CHECK: cf.br ^[[HEAD]](%next : i32)
  // CHECK: ^[[DONE]](%[[LAST:\w+]]: i32):
  // CHECK: func.return %[[LAST]]
  func.func @f(%start: i32, %end: i32) -> i32 {
    %last = scf.while (%i = %start) : (i32) -> i32 {
      %go = arith.cmpi slt, %i, %end : i32
      scf.condition(%go) %i : i32
    } do {
    ^bb0(%j: i32):
      %next = arith.addi %j, %j : i32
      scf.yield %next : i32
    }
    func.return %last : i32
  }

  // CHECK: cf.cond_br %fails, ^[[FAILED:\w+]], ^[[REST:\w+]]
  // CHECK: ^[[FAILED]]:
  // CHECK-NEXT: cf.br ^[[AFTER:\w+]]
  // CHECK: ^[[REST]]:
  // CHECK-NEXT: rt.poll
  // CHECK-NEXT: cf.br ^[[AFTER]]
  func.func @g(%q: !graph.queue<i32>, %dist: !graph.ref<i32>, %v: i32, %fails: i1) {
    rt.attempt %q, %dist[%v], %v : !graph.queue<i32>, !graph.ref<i32>, i32 {
      scf.if %fails {
        rt.abandon
      }
      rt.poll
    }
    func.return
  }
}

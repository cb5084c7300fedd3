// RUN: ogc-opt %s --lower-applies | filecheck %s

builtin.module attributes {graph.lowered_to = "lower-lazy"} {
  // Over all edges it pulls, since each target then belongs to one thread, and needs no atomic.
  // CHECK:      %[[INCOMING:[\w.-]+]] = graph.transpose %g
  // CHECK:      "omp.parallel"
  // CHECK:        rt.work_loop %{{[\w.-]+}} attributes {label = "", dense} claim {
  // CHECK:        (%dst: i32):
  // CHECK-NEXT:     %[[FIRST:[\w.-]+]], %[[LAST:[\w.-]+]] = graph.out_edges %[[INCOMING]][%dst]
  // CHECK:          scf.for %[[EDGE:[\w.-]+]] = %[[FIRST]] to %[[LAST]]
  // CHECK-NEXT:       %src = graph.target %[[INCOMING]][%[[EDGE]]]
  // CHECK-NEXT:       graph.reduce sum %hits[%dst], %src {place = 0 : i32} :
  func.func @all(%g: !graph.edgeset<none>, %hits: !graph.ref<i32>) {
    graph.apply edges %g : !graph.edgeset<none> do {
    ^bb0(%src: i32, %dst: i32):
      %changed = graph.reduce sum %hits[%dst], %src {place = 0 : i32} : !graph.ref<i32>, i32
      graph.yield
    }
    func.return
  }

  // The vertices of a range lie in a row, and need no prefetching.
  // CHECK-LABEL: @range
  // CHECK:      rt.work_loop %{{[\w.-]+}} attributes {label = ""} claim {
  func.func @range(%first: i32, %last: i32, %hits: !graph.ref<i32>) {
    %range = graph.new_set %last from %first
    graph.apply from %range do {
    ^bb0(%v: i32):
      graph.store %hits[%v], %v {place = 0 : i32} : !graph.ref<i32>, i32
      graph.yield
    }
    func.return
  }

  // A sweep visits the vertices beyond its bound. For a push, they must have a priority.
  // CHECK-LABEL: @sweep
  // CHECK:      (%src: i32):
  // CHECK-NEXT:   %[[PRIORITY:[\w.-]+]] = graph.load %dist[%src]
  // CHECK-NEXT:   %[[WITHIN:[\w.-]+]] = arith.cmpi sle, %[[PRIORITY]], %bound
  // CHECK:        %[[BEYOND:[\w.-]+]] = arith.xori %[[WITHIN]]
  // CHECK-NEXT:   %[[NULL:[\w.-]+]] = arith.constant 2147483647
  // CHECK-NEXT:   %[[IS_SET:[\w.-]+]] = arith.cmpi slt, %[[PRIORITY]], %[[NULL]]
  // CHECK-NEXT:   %[[WANTED:[\w.-]+]] = arith.andi %[[BEYOND]], %[[IS_SET]]
  // CHECK-NEXT:   scf.if %[[WANTED]] {
  // CHECK-NEXT:     graph.out_edges %g[%src]
  func.func @sweep(%g: !graph.edgeset<none>, %dist: !graph.ref<i32>, %bound: i32) {
    graph.sweep push %dist beyond %bound : !graph.ref<i32>, i32 edges %g : !graph.edgeset<none> do {
    ^bb0(%src: i32, %dst: i32):
      %changed = graph.reduce min %dist[%dst], %src {place = 0 : i32} : !graph.ref<i32>, i32
      graph.yield
    }
    func.return
  }

  // CHECK-LABEL: @ignores_weights
  // CHECK:      graph.target
  // CHECK-NOT:  graph.weight
  func.func @ignores_weights(%g: !graph.edgeset<f64>, %lowest: !graph.ref<i32>) {
    graph.apply edges %g : !graph.edgeset<f64> do {
    ^bb0(%src: i32, %dst: i32, %weight: f64):
      %changed = graph.reduce min %lowest[%dst], %src {place = 0 : i32} : !graph.ref<i32>, i32
      graph.yield
    }
    func.return
  }
}

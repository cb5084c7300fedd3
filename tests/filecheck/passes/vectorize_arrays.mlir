// RUN: ogc-opt %s --vectorize-arrays | filecheck %s

builtin.module attributes {graph.lowered_to = "vectorize-edges"} {
  // CHECK-LABEL: @alone
  // CHECK:       %[[X:\w+]] = rt.load {{.*}} -> vector<4xf32>
  // CHECK:       %[[OLD:\w+]] = rt.load {{.*}} -> vector<4xf32>
  // CHECK-NEXT:  %[[WINS:\w+]] = lanes.compare lt %[[X]], %[[OLD]]
  // CHECK-NEXT:  lanes.cast %[[WINS]]
  // CHECK:       %[[NEW:\w+]] = lanes.bitcast {{.*}} -> vector<4xf32>
  // CHECK:       rt.store %{{\w+}}, %[[NEW]]
  // CHECK-NEXT:  func.return
  func.func @alone(%rows: !graph.ref<!graph.array<f32, 4>>, %u: i32, %v: i32) {
    %zero = arith.constant 0 : i32
    %one = arith.constant 1 : i32
    %four = arith.constant 4 : i32
    scf.for %i = %zero to %four step %one : i32 {
      %column = graph.column %rows[%i] : !graph.ref<!graph.array<f32, 4>> -> !graph.ref<f32, 4>
      %x = graph.load %column[%u] {place = 0 : i32} : !graph.ref<f32, 4> -> f32
      %changed = graph.reduce min %column[%v], %x {place = 0 : i32} : !graph.ref<f32, 4>, f32
    }
    func.return
  }

  // CHECK-LABEL: @may_overflow
  // CHECK:       arith.xori {{.*}} : vector<4xi1>
  // CHECK-NEXT:  %[[SUM:\w+]] = arith.addi {{.*}} : vector<4xi64>
  // CHECK:       scf.if
  // CHECK:         rt.store %{{\w+}}, %[[SUM]]
  // CHECK-NEXT:  } else {
  // CHECK-NEXT:    scf.for
  func.func @may_overflow(%rows: !graph.ref<!graph.array<i64, 4>>, %u: i32, %v: i32) {
    %zero = arith.constant 0 : i32
    %one = arith.constant 1 : i32
    %four = arith.constant 4 : i32
    scf.for %i = %zero to %four step %one : i32 {
      %column = graph.column %rows[%i] : !graph.ref<!graph.array<i64, 4>> -> !graph.ref<i64, 4>
      %x = graph.load %column[%u] {place = 0 : i32} : !graph.ref<i64, 4> -> i64
      %changed = graph.reduce sum %column[%v], %x {place = 0 : i32} : !graph.ref<i64, 4>, i64
    }
    func.return
  }

  // CHECK-LABEL: @screened
  // CHECK:       lanes.compare gt
  // CHECK-NOT:   rt.store
  // CHECK:       } else {
  // CHECK-NEXT:    scf.for
  func.func @screened(%rows: !graph.ref<!graph.array<f32, 4>>, %u: i32, %v: i32) {
    %zero = arith.constant 0 : i32
    %one = arith.constant 1 : i32
    %four = arith.constant 4 : i32
    scf.for %i = %zero to %four step %one : i32 {
      %column = graph.column %rows[%i] : !graph.ref<!graph.array<f32, 4>> -> !graph.ref<f32, 4>
      %x = graph.load %column[%u] {place = 0 : i32} : !graph.ref<f32, 4> -> f32
      %changed = graph.reduce max %column[%v], %x {place = 0 : i32, contention = #graph<contention written>} : !graph.ref<f32, 4>, f32
    }
    func.return
  }

  // CHECK-LABEL: @atomic
  // CHECK-NOT:   vector<
  // CHECK:       graph.reduce sum
  func.func @atomic(%rows: !graph.ref<!graph.array<f32, 4>>, %u: i32, %v: i32) {
    %zero = arith.constant 0 : i32
    %one = arith.constant 1 : i32
    %four = arith.constant 4 : i32
    scf.for %i = %zero to %four step %one : i32 {
      %column = graph.column %rows[%i] : !graph.ref<!graph.array<f32, 4>> -> !graph.ref<f32, 4>
      %x = graph.load %column[%u] {place = 0 : i32} : !graph.ref<f32, 4> -> f32
      %changed = graph.reduce sum %column[%v], %x {place = 0 : i32, contention = #graph<contention written>} : !graph.ref<f32, 4>, f32
    }
    func.return
  }
}

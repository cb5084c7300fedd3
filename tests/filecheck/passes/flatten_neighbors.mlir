// RUN: ogc-opt %s --flatten-neighbors | filecheck %s

builtin.module attributes {graph.lowered_to = "window-updates"} {
  // CHECK-LABEL: func.func @apart
  // CHECK:      graph.out_edges %g
  // CHECK:      lanes.load {{.*}} -> vector<8xi32>
  // CHECK:      graph.load %level
  // CHECK-NEXT: %[[PASSES:[\w.-]+]] = arith.cmpi eq
  // CHECK-NEXT: %[[BIT:[\w.-]+]] = arith.extui %[[PASSES]]
  // CHECK-NEXT: arith.shli %[[BIT]]
  // CHECK:      math.cttz
  // CHECK-NOT:  graph.load %level
  // CHECK:      graph.reduce sum %hits
  func.func @apart(%g: !graph.edgeset<i32>, %level: !graph.ref<i32>, %hits: !graph.ref<i32>, %count: i32) {
    %zero = arith.constant 0 : i32
    %one = arith.constant 1 : i32
    %step = arith.constant 1 : i64
    graph.par_for %count attributes {concurrent} do {
    ^bb0(%i: i32):
      scf.for %v = %zero to %count step %one : i32 {
        %first, %last = graph.out_edges %g[%v] : !graph.edgeset<i32>
        scf.for %arc = %first to %last step %step : i64 {
          %u = graph.target %g[%arc] : !graph.edgeset<i32>
          %found = graph.load %level[%u] {place = 0 : i32} : !graph.ref<i32> -> i32
          %passes = arith.cmpi eq, %found, %i : i32
          scf.if %passes {
            %changed = graph.reduce sum %hits[%v], %one {place = 1 : i32} : !graph.ref<i32>, i32
          }
        }
      }
      graph.yield
    }
    func.return
  }

  // CHECK-LABEL: func.func @may_change_what_it_tests
  // CHECK-NOT:  lanes.load
  // CHECK:      scf.if %passes
  func.func @may_change_what_it_tests(%g: !graph.edgeset<i32>, %level: !graph.ref<i32>, %hits: !graph.ref<i32>, %count: i32) {
    %zero = arith.constant 0 : i32
    %one = arith.constant 1 : i32
    %step = arith.constant 1 : i64
    graph.par_for %count attributes {concurrent} do {
    ^bb0(%i: i32):
      scf.for %v = %zero to %count step %one : i32 {
        %first, %last = graph.out_edges %g[%v] : !graph.edgeset<i32>
        scf.for %arc = %first to %last step %step : i64 {
          %u = graph.target %g[%arc] : !graph.edgeset<i32>
          %found = graph.load %level[%u] {place = 0 : i32} : !graph.ref<i32> -> i32
          %passes = arith.cmpi eq, %found, %i : i32
          scf.if %passes {
            %changed = graph.reduce sum %hits[%v], %one {place = 0 : i32} : !graph.ref<i32>, i32
          }
        }
      }
      graph.yield
    }
    func.return
  }
}

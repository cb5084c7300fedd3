// RUN: ogc-opt %s --isolate-par-fors | filecheck %s

builtin.module attributes {graph.lowered_to = "canonicalize-loops"} {
  // CHECK:      graph.missed = [{label = "a par_for", missed = "threads", reason = "this prints"
  // CHECK-SAME: reason = "this gives a container to a shared variable
  // CHECK:      %[[ANY:[a-z0-9_]+]] = arith.cmpi sgt, %n, %c0
  // CHECK-NEXT: scf.if %[[ANY]]
  // CHECK-NEXT:   %at_own = graph.elements %own
  // CHECK-NEXT:   %at_sums = graph.elements %sums
  // CHECK-NEXT:   graph.par_for %n attributes {concurrent} do {
  // CHECK-NEXT:   ^bb0(%i: i32):
  // CHECK-NEXT:     %old = graph.load %at_own[%i] :
  // CHECK-NEXT:     graph.store %at_own[%i], %n :
  // CHECK-NEXT:     graph.reduce sum %at_sums[%old], %i {partial}
  // CHECK-NEXT:     graph.store %last[], %i {contention = #graph<contention written>}
  // CHECK:          graph.resize %out to %longer {partial}
  // CHECK-NEXT:     %items = graph.items %out
  // CHECK-NEXT:     graph.store %items[%end], %old :
  func.func @shares(%n: i32, %own: !graph.vector<i32>, %sums: !graph.vector<i32>, %last: !graph.ref<i32>, %out: !graph.list<i32>) {
    graph.par_for %n do {
    ^bb0(%i: i32):
      %at_own = graph.elements %own : !graph.vector<i32> -> !graph.ref<i32>
      %old = graph.load %at_own[%i] : !graph.ref<i32> -> i32
      graph.store %at_own[%i], %n : !graph.ref<i32>, i32
      %at_sums = graph.elements %sums : !graph.vector<i32> -> !graph.ref<i32>
      %added = graph.reduce sum %at_sums[%old], %i : !graph.ref<i32>, i32
      graph.store %last[], %i : !graph.ref<i32>, i32
      %one = arith.constant 1 : i32
      %end = graph.length %out : !graph.list<i32>
      %longer = graph.checked add %end, %one : i32
      graph.resize %out to %longer : !graph.list<i32>
      %items = graph.items %out : !graph.list<i32> -> !graph.ref<i32>
      graph.store %items[%end], %old : !graph.ref<i32>, i32
      graph.yield
    }
    func.return
  }

  // CHECK-LABEL: @has_steps
  // CHECK:      %[[FEW:[a-z0-9_]+]] = rt.call "ogc_has_too_few_iterations"
  // CHECK:      %[[ENOUGH:[a-z0-9_]+]] = arith.xori %[[FEW]], %true
  // CHECK-NEXT: scf.if %[[ENOUGH]]
  // CHECK-NEXT:   graph.par_for %n attributes {concurrent} do {
  // CHECK:          %[[ROW:[a-z0-9_]+]] = builtin.unrealized_conversion_cast %row :
  // CHECK-NEXT:     %[[ROWS:[a-z0-9_]+]] = builtin.unrealized_conversion_cast %rows :
  // CHECK-NEXT:     rt.call "ogc_vector_escapes"(%[[ROW]], %[[ROWS]])
  // CHECK-NEXT:     graph.store %items[%i], %row :
  // CHECK-NEXT:     graph.par_for %i do {
  // CHECK:      } else {
  // CHECK-NEXT:   graph.par_for %n do {
  // CHECK:          graph.par_for %i_1 attributes {concurrent} do {
  func.func @has_steps(%n: i32, %rows: !graph.list<!graph.vector<i32>>) {
    graph.par_for %n do {
    ^bb0(%i: i32):
      %row = graph.new_vector(%i : i32) : !graph.vector<i32>
      %items = graph.items %rows : !graph.list<!graph.vector<i32>> -> !graph.ref<!graph.vector<i32>>
      graph.store %items[%i], %row : !graph.ref<!graph.vector<i32>>, !graph.vector<i32>
      graph.par_for %i do {
      ^bb1(%j: i32):
        graph.yield
      }
      graph.yield
    }
    func.return
  }

  // CHECK-LABEL: @prints
  // CHECK-NEXT: graph.par_for %n do {
  func.func @prints(%n: i32) {
    graph.par_for %n do {
    ^bb0(%i: i32):
      graph.print %i : i32
      graph.yield
    }
    func.return
  }

  // CHECK-LABEL: @keeps_a_set
  // CHECK:      scf.for %i = %c0 to %n
  // CHECK-NEXT:   rt.poll
  // CHECK-NEXT:   graph.store %kept[], %set :
  func.func @keeps_a_set(%n: i32, %kept: !graph.ref<!graph.vertexset>, %set: !graph.vertexset) {
    graph.par_for %n do {
    ^bb0(%i: i32):
      graph.store %kept[], %set : !graph.ref<!graph.vertexset>, !graph.vertexset
      graph.yield
    }
    func.return
  }
}

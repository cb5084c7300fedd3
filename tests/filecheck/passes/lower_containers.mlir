// RUN: ogc-opt %s --lower-containers | filecheck %s

builtin.module attributes {graph.lowered_to = "lower-graphs"} {
  func.func @f(%ref: !graph.ref<i32>, %v: i32, %x: i32) {
    // CHECK: %own = rt.load %{{\w+}} :
    %own = graph.load %ref[%v] : !graph.ref<i32> -> i32
    // CHECK: %shared = rt.load %{{\w+}} {atomic}
    %shared = graph.load %ref[%v] {contention = #graph<contention written>} : !graph.ref<i32> -> i32
    // CHECK: rt.store %{{\w+}}, %x {atomic}
    graph.store %ref[%v], %x {contention = #graph<contention read>} : !graph.ref<i32>, i32
    // CHECK: rt.exchange add %{{\w+}}, %x
    %0 = graph.reduce sum %ref[%v], %x {contention = #graph<contention written>} : !graph.ref<i32>, i32
    // CHECK: rt.compare_and_swap %{{\w+}}, %{{\w+}}, %x
    %1 = graph.reduce max %ref[%v], %x {contention = #graph<contention written>} : !graph.ref<i32>, i32
    // CHECK: rt.check {{.*}}out of range
    %2 = graph.vertex %x : i32
    // CHECK: rt.call "ogc_set_range"
    %3 = graph.new_set %x from %v
    // CHECK: ogc_print_integer
    graph.print %x : i32
    func.return
  }

  func.func @sequences(%list: !graph.list<f64>, %v: i32, %i: i32) {
    // CHECK:      %[[FULL:\w+]] = arith.cmpi sgt, %[[WANTED:\w+]], %capacity
    // CHECK-NEXT: scf.if %[[FULL]]
    // CHECK-NEXT:   rt.call "ogc_vector_grow"(%list.struct, %[[WANTED]])
    graph.resize %list to %i : !graph.list<f64>
    // CHECK: rt.check {{.*}} "index {} is out of range: the length is {}"
    %checked = graph.index %v below %i : i32
    // CHECK: %row = rt.alloca 2 :
    %row = graph.local : !graph.ref<!graph.array<f32, 3>>
    // CHECK: %column = rt.offset %row[%{{\w+}} * 4]
    %column = graph.column %row[%i] : !graph.ref<!graph.array<f32, 3>> -> !graph.ref<f32, 3>
    // CHECK:      %[[AT:\w+]] = rt.offset %column[%{{\w+}} * 12]
    // CHECK-NEXT: %x = rt.load %[[AT]]
    %x = graph.load %column[%v] : !graph.ref<f32, 3> -> f32
    func.return
  }
}

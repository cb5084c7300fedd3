// RUN: ogc-opt %s --lower-containers | filecheck %s

builtin.module attributes {graph.lowered_to = "lower-entries"} {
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
    // CHECK: ogc_print_integer
    graph.print %x : i32
    func.return
  }
}

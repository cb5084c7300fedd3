// RUN: ogc-opt %s --lower-containers | filecheck %s

func.func @f(%ref: !graph.ref<i32>, %v: i32, %x: i32) {
  // CHECK: llvm.load %{{\w+}} {alignment = 4
  %own = graph.load %ref[%v] : !graph.ref<i32> -> i32
  // CHECK: llvm.load %{{\w+}} atomic monotonic
  %shared = graph.load %ref[%v] {sharing = "written"} : !graph.ref<i32> -> i32
  // CHECK: "llvm.store"{{.*}}ordering = 2
  graph.store %ref[%v], %x {sharing = "read"} : !graph.ref<i32>, i32
  // CHECK: llvm.atomicrmw "add"
  %0 = graph.reduce "sum" %ref[%v], %x {sharing = "written"} : !graph.ref<i32>, i32
  // CHECK: llvm.cmpxchg
  %1 = graph.reduce "max" %ref[%v], %x {sharing = "written"} : !graph.ref<i32>, i32
  // CHECK: rt.check {{.*}}out of range
  %2 = graph.vertex %x : i32
  // CHECK: ogc_print_integer
  graph.print %x : i32
  func.return
}

// RUN: ogc-opt %s -t llvm | filecheck %s

// CHECK: declare void @"stop"() noreturn nounwind
llvm.func @stop() attributes {passthrough = ["noreturn"]}

// CHECK: define internal void @"f"
llvm.func internal @f(%p: !llvm.ptr, %x: f64) {
  // CHECK: load atomic i32, {{.*}} monotonic, align 4
  %a = llvm.load %p atomic monotonic {alignment = 4 : i64} : !llvm.ptr -> i32
  // CHECK: load atomic i32, {{.*}} acquire, align 4
  %b = llvm.load %p atomic acquire {alignment = 4 : i64} : !llvm.ptr -> i32
  // CHECK: store atomic i32 {{.*}} monotonic, align 4
  "llvm.store"(%a, %p) <{ordering = 2 : i64, alignment = 4 : i64}> : (i32, !llvm.ptr) -> ()
  // CHECK: cmpxchg {{.*}} monotonic monotonic
  %pair = "llvm.cmpxchg"(%p, %a, %b) <{success_ordering = 2 : i64, failure_ordering = 2 : i64}> : (!llvm.ptr, i32, i32) -> !llvm.struct<(i32, i1)>
  // CHECK: atomicrmw xchg {{.*}} monotonic
  %old = "llvm.atomicrmw"(%p, %a) <{bin_op = 0 : i64, ordering = 2 : i64}> : (!llvm.ptr, i32) -> i32
  // CHECK: fptosi double {{.*}} to i64
  %whole = llvm.fptosi %x : f64 to i64
  llvm.return
}

// RUN: ogc-opt %s --convert-func-to-llvm | filecheck %s

builtin.module attributes {graph.lowered_to = "convert-all-scf-to-cf"} {
  // CHECK: llvm.func @extern.cbrt(f64) -> f64
  func.func private @cbrt(f64) -> f64

  // CHECK: llvm.func internal @gt.pair({{.*}}!llvm.ptr) -> !llvm.struct<(i32, !llvm.ptr)>
  // CHECK: llvm.insertvalue
  func.func @pair(%i: i32, %set: !graph.vertexset) -> (i32, !graph.vertexset) {
    func.return %i, %set : i32, !graph.vertexset
  }

  // CHECK: llvm.func @entry.f
  // CHECK: llvm.call @gt.pair
  // CHECK: llvm.extractvalue
  // CHECK: llvm.mlir.addressof @string.0
  // CHECK-NEXT: %[[LINE_2_COLUMN_5:\w+]] = arith.constant 8589934597
  // CHECK-NEXT: llvm.call @ogc_atoi(%text, %[[LINE_2_COLUMN_5]])
  // CHECK: llvm.call @ogc_stop
  func.func public @entry.f(%i: i32, %set: !graph.vertexset) {
    %0, %1 = func.call @pair(%i, %set) : (i32, !graph.vertexset) -> (i32, !graph.vertexset)
    %text = rt.string "hi"
    %number = rt.call "ogc_atoi"(%text) : (!llvm.ptr) -> i64 loc("a.gt":2:5)
    rt.call "ogc_stop"() : () -> ()
    func.return
  }

  // CHECK: llvm.mlir.global{{.*}}string.0
  // CHECK: llvm.func @ogc_stop() {{.*}}"noreturn"
}

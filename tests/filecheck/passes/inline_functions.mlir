// RUN: ogc-opt %s --inline-functions | filecheck %s

// CHECK-NOT:   @double
// CHECK-LABEL: func.func @main
// CHECK-NEXT:    graph.apply do {
// CHECK-NEXT:    ^bb0(%v: i32):
// CHECK-NEXT:      %[[TWICE:[\w.-]+]] = arith.addi %v, %v
// CHECK-NEXT:      graph.print %[[TWICE]]
func.func @double(%x: i32) -> i32 {
  %twice = arith.addi %x, %x : i32
  func.return %twice : i32
}

func.func @main() attributes {graph.entry} {
  graph.apply do {
  ^bb0(%v: i32):
    %twice = func.call @double(%v) : (i32) -> i32
    graph.print %twice : i32
    graph.yield
  }
  func.return
}

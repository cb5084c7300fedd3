// RUN: ogc-opt %s --infer-queues | filecheck %s

builtin.module attributes {graph.lowered_to = "canonicalize-loops"} {
  func.func @f(%a: !graph.vector<i32>, %b: !graph.vector<i32>) {
    %up = graph.priority_queue lower_first %a coarsening allowed : !graph.vector<i32> -> !graph.queue<i32>
    %down = graph.priority_queue higher_first %b coarsening allowed : !graph.vector<i32> -> !graph.queue<i32>
    // CHECK: graph.dequeue %up {family = 0 : i32}
    %0 = graph.dequeue %up : !graph.queue<i32>
    // CHECK: graph.dequeue %down {family = 1 : i32, higher_first}
    %1 = graph.dequeue %down : !graph.queue<i32>
    func.return
  }
}

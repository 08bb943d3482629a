// A queue of four bytes, with a handshake at each end and a synchronous reset.
module fifo (
    input clk, rst,
    input push, input [7:0] in, output full,
    input pop, output [7:0] out, output empty
);
  reg [7:0] slots[0:3];
  reg [2:0] head, tail;
  wire [2:0] level = tail - head;
  assign empty = level == 0;
  assign full = level == 4;
  assign out = slots[head[1:0]];
  always @(posedge clk)
    if (rst) begin
      head <= 0;
      tail <= 0;
    end else begin
      if (push && !full) begin
        slots[tail[1:0]] <= in;
        tail <= tail + 1;
      end
      if (pop && !empty) head <= head + 1;
    end
endmodule

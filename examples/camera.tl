# A rover warms its camera, takes a picture, and sends it a little later.
semantics future;

var camera {
  off   [2, inf) -> warm;
  warm  [3, 4]   -> shoot;
  shoot (0, 2]   -> off;
}
var radio {
  idle [1, inf) -> send;
  send [4, 4]   -> idle;
}

rule begin: exists c(camera = off), r(radio = idle)
  where c.start in [0, 0] and r.start in [0, 0];
rule goal: exists s(camera = shoot) where s.start in [6, 9];
rule report: forall s(camera = shoot) =>
  exists r(radio = send) where r.start - s.end in [2, 5];

# A drone surveys two fields and uploads the pictures before dusk. Times are minutes.
horizon 240;

var drone {
  pad   [10, inf) -> fly;
  fly   [12, 18]  -> north, south, pad;
  north [1, 30]   -> fly;
  south [1, 30]   -> fly;
}
var camera {
  off   [1, inf) -> warm;
  warm  [5, 5]   -> north, south;
  north [20, 25] -> off;
  south [15, 25] -> off;
}
var radio {
  idle [1, inf) -> send;
  send [12, 15] -> idle;
}
# A satellite is in view for 20 minutes of every 90.
var relay {
  away [70, 70] -> near;
  near [20, 20] -> away;
}

rule begin: exists d(drone = pad), c(camera = off), r(relay = away)
  where d.start in [0, 0] and c.start in [0, 0] and r.start in [0, 0];

rule over_north: forall c(camera = north) => exists d(drone = north) where c during d;
rule over_south: forall c(camera = south) => exists d(drone = south) where c during d;
rule uplink: forall s(radio = send) =>
  exists d(drone = pad), r(relay = near) where s during d and s during r;

rule goal: exists n(camera = north), s(camera = south), u(radio = send)
  where n before u and s before u;

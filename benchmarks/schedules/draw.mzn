int: seed;

function int: scramble(int: x) = (x * x + 48271 * x + 11) mod 2147483647;

% A number in 0..count - 1 that depends only on the seed and the two keys.
function int: draw(int: first, int: second, int: count) =
  scramble(scramble(scramble(seed * 1000003 + first * 1009 + second))) mod count;

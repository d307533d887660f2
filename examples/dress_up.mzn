% The dress-up game of Mouhoub and Sukpan, with a wardrobe of our own. What is worn decides what
% else has to be chosen, and the occasion decides what is liked.
%
%   minizinc --solver lazuli -D "occasion = Interview" examples/dress_up.mzn

include "lazuli.mzn";

enum Occasion = {Interview, Party, Sport, Camping};
Occasion: occasion;

enum Piece = {SET, TOP, BOTTOM, APPAREL, SHOES, HAT, BELT, HANDBAG};
enum Outfit = {Dress, SkirtSuit, PantSuit};
enum Top = {Blouse, TShirt, Jacket};
enum Bottom = {Skirt, Capri, Jeans};
enum Shoes = {Casual, Boots, Sandals, Runners, Pumps};

var opt SET..BOTTOM: apparel;
var opt Outfit: outfit;
var opt Top: top;
var opt Bottom: bottom;
var opt Shoes: shoes;
% Numbered as they hang in the wardrobe.
var opt 1..2: hat;
var opt 1..2: belt;
var opt 1..3: handbag;

% A top calls for a bottom and a bottom for a top, but only the apparel can start that.
constraint activity_rules(
  [
    occurs(outfit), occurs(top), occurs(bottom), occurs(apparel),
    occurs(shoes), occurs(hat), occurs(belt), occurs(handbag),
  ],
  {APPAREL, SHOES},
  [APPAREL], [apparel],
  [{TOP},  {BOTTOM}, {SET},          {TOP},        {BOTTOM},       {BOTTOM}],
  [true,   true,     outfit = Dress, top = TShirt, bottom = Jeans, bottom = Skirt],
  [BOTTOM, TOP,      HANDBAG,        HAT,          BELT,           HANDBAG]
);

array [SET..BOTTOM] of var int: member_levels = [
  value_preference(outfit, [80, 100, 100]),
  value_preference(top, [90, 100, 100]),
  value_preference(bottom, [100, 100, 90]),
];
var bool: is_formal = occasion in {Interview, Party};

var int: level = worst_level([
  conditional_preference(is_formal, composite_preference(apparel, [90, 60, 60], member_levels)),
  conditional_preference(not is_formal, composite_preference(apparel, [60, 90, 90], member_levels)),
  value_preference(shoes, [100, 100, 50, 50, 50]),
  value_preference(handbag, [50, 70, 100]),
  constraint_preference(top, bottom, [| 90, 60, 60 | 60, 90, 60 | 60, 60, 90 |]),
  % A level of 0 rules a pair out.
  constraint_preference(outfit, shoes, [| 60, 60, 60, 0, 60 | 60, 90, 60, 0, 60 | 80, 60, 0, 0, 60 |]),
  constraint_preference(bottom, shoes, [| 70, 80, 80, 0, 80 | 90, 40, 90, 90, 0 | 80, 80, 60, 80, 0 |]),
  constraint_preference(hat, bottom, [| 0, 90, 70 | 60, 50, 90 |]),
]);
constraint level > 0;
solve maximize level;

output [
  "outfit \(outfit), top \(top), bottom \(bottom), shoes \(shoes)\n",
  "hat \(hat), belt \(belt), handbag \(handbag)\nlevel \(level)\n",
];

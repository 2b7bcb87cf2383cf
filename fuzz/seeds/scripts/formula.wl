Resolve[ForAll[{x}, x > 0, Implies[!(a == 1) || Abs[x] < 1, True]], Reals]

"""From a problem to a design: floating point proposes, exact arithmetic rebuilds."""

"""The tube route: controllers with a state, for modes that share only an ellipsoid."""

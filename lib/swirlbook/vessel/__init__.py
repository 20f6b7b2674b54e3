"""What every simulated cyclone shares: its shape, its mesh, its flow case and its particles."""

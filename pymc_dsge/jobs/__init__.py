"""Long work as short tasks, which run in any process and are saved as they go."""

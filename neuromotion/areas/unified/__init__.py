"""What only `unified` uses: its flow solver, its contour pathway, and the gates between them."""

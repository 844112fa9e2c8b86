format: jb-book
root: index
parts:
  - caption: Start here
    chapters:
      - file: in_the_browser
      - file: 00_python
      - file: progress
      - file: workbench
  - caption: I. Four shops
    chapters:
      - file: 01_first_simulation
      - file: 02_barbershop
      - file: 03_grocery_store
      - file: 04_call_center
      - file: 05_overtime_server
      - file: client_a_canteen
  - caption: II. Inside the engine
    chapters:
      - file: 06_random_numbers
      - file: 07_event_lists
      - file: 08_event_graphs
  - caption: III. Queues and networks
    chapters:
      - file: 09_service_node
      - file: 10_disciplines
      - file: 11_tandem_queues
      - file: 12_closed_networks
      - file: 13_pancake_manor
      - file: client_b_paint_line
  - caption: IV. Beyond queues
    chapters:
      - file: 14_inventory
      - file: 15_machine_repair
      - file: 16_insurance_risk
      - file: 17_stock_option
      - file: client_c_chickens
  - caption: V. Results you can trust
    chapters:
      - file: 18_output_analysis
      - file: 19_input_modeling
      - file: 20_verification_validation
      - file: 21_capstone
      - file: client_d_help_line
  - caption: VI. Processes and resources
    chapters:
      - file: 22_processes
      - file: 23_job_shop
      - file: 24_emergency_department
      - file: client_e_warehouse
  - caption: VII. Choosing well
    chapters:
      - file: 25_choosing_the_best
      - file: 26_designed_experiments
      - file: 27_variance_reduction
      - file: 28_input_uncertainty
      - file: client_f_ambulances
  - caption: Manual
    chapters:
      - file: getting_started
      - file: how_do_i
      - file: scenes
      - file: reading_logs
      - file: bank_calls
      - file: instructors
      - file: authoring
      - file: design
      - file: performance
      - file: glossary
      - file: api

from castaff.cli.main import main

raise SystemExit(main())

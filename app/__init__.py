"""The dashboard, its server and the command line. Internal but for the command line and `app.wsgi`."""

# The nightly refresh as a Prefect deployment. docs/nightly.md explains how to deploy it.
name: daytimer

# daytimer is installed beside the worker, so there is no code to build or fetch.
build: null
push: null
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "{{ $DAYTIMER_DATA }}"

deployments:
  - name: nightly
    description: Downloads the FCC's data, studies what has changed, and publishes the warehouse.
    entrypoint: flows.refresh.refresh_flow
    parameters:
      # This takes any field of flows.request.RunRequest, such as `sources: [/srv/my_towers.csv]` or `workers: 2`.
      request:
        data_dir: "{{ $DAYTIMER_DATA }}"
    schedules:
      # On Thursdays the FCC's list can be incomplete until 8 am Eastern.
      - cron: "30 9 * * *"
        timezone: America/New_York
    work_pool:
      name: daytimer

"""The client of an Unmix server.

    with unmix.Client() as client:
        job = client.identify("run.mzML", libraries=["library.msp"])
        for progress in job.progress():
            print(progress.stage, progress.fraction)
        compounds = job.result().table("compounds.tsv")

unmix.estimator has the scikit-learn estimator, and unmix.v1 the messages.
"""
from unmix._client import Client
from unmix._error import Error
from unmix._job import Job
from unmix._result import Result

__all__ = ["Client", "Error", "Job", "Result"]

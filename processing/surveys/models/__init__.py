from processing.surveys.models.studies import Finding, Reading, Run, Study
from processing.surveys.models.uploads import Displacement, Survey, SurveyFile

__all__ = ["Displacement", "Finding", "Reading", "Run", "Study", "Survey", "SurveyFile"]

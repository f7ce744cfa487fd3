"""Upload public/ to a folder or an S3 bucket, or with the operator's own command."""

from publisher.deploy.deploying import (
    Deployed,
    LastDeploy,
    deploy,
    deploy_if_due,
    erase_history,
    last_deploy,
)

__all__ = ["Deployed", "LastDeploy", "deploy", "deploy_if_due", "erase_history", "last_deploy"]

"""Prints as JSON how a deployment (compose, kubernetes or systemd) runs its coordinator and its worker."""

import json
import re
import shlex
import sys
from pathlib import Path
from typing import TypedDict

import yaml

DEPLOY = Path(__file__).parents[2] / "deploy"


class Service(TypedDict):
    args: list[str]
    env: dict[str, str]
    probe: list[str]
    folders: list[str]
    secrets: list[str]


def image_env() -> dict[str, str]:
    return dict(re.findall(r"^ENV (\w+)=(.*)$", (DEPLOY / "Dockerfile").read_text(), re.MULTILINE))


def compose(role: str) -> Service:
    service = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"][role]
    return Service(
        args=service["command"],
        env=image_env() | service["environment"],
        probe=service.get("healthcheck", {}).get("test", [])[2:],
        folders=[volume.split(":")[1] for volume in service["volumes"]],
        secrets=[],
    )


def kubernetes(role: str) -> Service:
    deployment = next(yaml.safe_load_all((DEPLOY / f"kubernetes/{role}.yaml").read_text()))
    pod = deployment["spec"]["template"]["spec"]
    [container] = pod["containers"]
    mounts = {mount["name"]: mount["mountPath"] for mount in container["volumeMounts"]}
    return Service(
        args=container["args"],
        env=image_env() | {variable["name"]: variable.get("value", "") for variable in container["env"]},
        probe=container["readinessProbe"]["exec"]["command"][1:] if "readinessProbe" in container else [],
        folders=[],
        secrets=[
            f"{mounts[volume['name']]}/{item['path']}"
            for volume in pod["volumes"]
            if "secret" in volume
            for item in volume["secret"]["items"]
        ],
    )


def systemd(role: str) -> Service:
    unit = (DEPLOY / f"systemd/evenload-{role}.service").read_text()
    credentials = f"/run/credentials/{role}"

    def values(key: str) -> list[str]:
        return re.findall(rf"^{key}=(.*)$", unit, re.MULTILINE)

    return Service(
        args=shlex.split(values("ExecStart")[0].replace("${CREDENTIALS_DIRECTORY}", credentials))[1:],
        env=dict(setting.split("=", 1) for setting in values("Environment")),
        probe=[],
        folders=[f"/var/lib/{name}" for name in values("StateDirectory")],
        secrets=[f"{credentials}/{credential.split(':')[0]}" for credential in values("LoadCredential")],
    )


if __name__ == "__main__":
    read = {"compose": compose, "kubernetes": kubernetes, "systemd": systemd}[sys.argv[1]]
    print(json.dumps([read("coordinator"), read("worker")]))

"""Creates a campaign on the paper's suite and follows it to its end.

docs/reference/python.md has the command that generates the `evenload.v1` package from the protos.
"""

import argparse
import sys
import time
from pathlib import Path

import grpc
from evenload.v1 import campaign_service_pb2 as api
from evenload.v1.campaign_service_pb2_grpc import CampaignServiceStub


def follow(channel: grpc.Channel, token: str, name: str) -> api.Campaign:
    service = CampaignServiceStub(channel)
    metadata = (("authorization", f"Bearer {token}"),)
    settings = api.CampaignSettings(instance_set="paper", methods=["bnb"], time_limit_seconds=10, per_cell=1)
    request = api.CreateCampaignRequest(name=name, settings=settings)
    campaign = service.CreateCampaign(request, metadata=metadata, timeout=60).campaign
    while True:
        print(f"{campaign.done} of {campaign.tasks} done, {campaign.certified} certified", flush=True)
        if campaign.state not in (api.CAMPAIGN_STATE_RUNNING, api.CAMPAIGN_STATE_PAUSED):
            return campaign
        time.sleep(1)
        campaign = service.GetCampaign(
            api.GetCampaignRequest(name=name), metadata=metadata, timeout=60
        ).campaign


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", help="the campaign's name")
    parser.add_argument("--coordinator", default="127.0.0.1:7466", metavar="HOST:PORT")
    parser.add_argument("--token-file", type=Path, required=True, help="the coordinator's admin.token")
    parser.add_argument("--tls-ca", type=Path, help="the certificates to trust; without it, plaintext")
    args = parser.parse_args()

    if args.tls_ca:
        channel = grpc.secure_channel(
            args.coordinator, grpc.ssl_channel_credentials(args.tls_ca.read_bytes())
        )
    else:
        channel = grpc.insecure_channel(args.coordinator)
    with channel:
        try:
            campaign = follow(channel, args.token_file.read_text().strip(), args.name)
        except grpc.RpcError as error:
            sys.exit(f"error: {error.details()}")
    if campaign.state != api.CAMPAIGN_STATE_FINISHED:
        sys.exit(f"error: the campaign ended as {api.CampaignState.Name(campaign.state)}")


if __name__ == "__main__":
    main()

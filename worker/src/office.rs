//! What a slot does for a solve that is under way: it notes its standing, and carries its exchanges.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

use evenload_proto::v1;
use evenload_supervisor::Office;
use prost::Message;

use crate::delivery::call_limit;
use crate::link::Link;
use crate::slot::Desk;

pub(crate) struct SlotOffice {
    pub(crate) slot: usize,
    pub(crate) desk: Arc<Desk>,
    pub(crate) link: Arc<Link>,
}

impl Office for SlotOffice {
    fn show(&self, standing: v1::Standing) {
        self.desk.note_standing(self.slot, standing);
    }

    fn exchange(&self, request: v1::ExchangeRequest) -> Receiver<v1::ExchangeResponse> {
        let (slot, desk, link, (answers, answer)) =
            (self.slot, self.desk.clone(), self.link.clone(), mpsc::channel());
        tokio::spawn(async move {
            while desk.read(|ledger| ledger.is_running(slot, request.lease.as_ref())) {
                let (limit, request) = (call_limit(request.encoded_len()), request.clone());
                let response = match link
                    .call(limit, |mut client| async move { client.exchange(request).await })
                    .await
                {
                    Ok(Ok(response)) => response,
                    Ok(Err(_)) => {
                        link.back_off().await;
                        continue;
                    }
                    Err(denied) => v1::ExchangeResponse { detail: denied.to_string(), ..Default::default() },
                };
                return drop(answers.send(response));
            }
        });
        answer
    }
}

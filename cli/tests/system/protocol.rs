//! What only a client of the gRPC service can try.

use takeover_proto::v1::report::End;
use takeover_proto::{Credentials, Link, MAX_MESSAGE, v1};
use takeover_shared::{Graphs, Job, KINDS, Kind, Set, Switch};
use tonic::Code;
use tonic::transport::Endpoint;
use tonic_health::pb::health_client::HealthClient;
use tonic_health::pb::{HealthCheckRequest, health_check_response::ServingStatus};
use tonic_reflection::pb::v1::ServerReflectionRequest;
use tonic_reflection::pb::v1::server_reflection_client::ServerReflectionClient;
use tonic_reflection::pb::v1::server_reflection_request::MessageRequest;

use crate::site::{SHORT, Site, block_on};

fn link(site: &Site) -> Link {
    Link::new(
        &[format!("127.0.0.1:{}", site.port)],
        &Credentials::default(),
    )
    .unwrap()
}

/// Announces a worker whose methods are `ahead` versions newer, and asks for a bundle.
async fn lease(link: &Link, ahead: u32) -> (v1::HeartbeatReply, Vec<v1::Bundle>) {
    let methods = KINDS
        .iter()
        .map(|kind| (kind.name.to_owned(), kind.version + ahead))
        .collect();
    let worker = Some(v1::Worker {
        id: "own".into(),
        name: "own".into(),
        cores: 1,
        bytes: 1 << 30,
        methods,
        sweep: None,
        ..Default::default()
    });
    let beat = &v1::HeartbeatRequest {
        worker: worker.clone(),
        held: Vec::new(),
    };
    let demand = &v1::LeaseRequest {
        worker,
        free_cores: 1,
        free_bytes: 1 << 30,
        takes_suspect: true,
        wait_seconds: 0.0,
    };
    let reply = link
        .call(|mut client| async move { client.heartbeat(beat.clone()).await })
        .await
        .unwrap();
    (
        reply,
        link.call(|mut client| async move { client.lease(demand.clone()).await })
            .await
            .unwrap()
            .bundles,
    )
}

#[test]
fn a_worker_of_another_version_is_told_so_and_gets_no_job() {
    let site = Site::new();
    let _coordinator = site.serve("");
    site.submit(SHORT);
    let (reply, bundles) = block_on(async { lease(&link(&site), 1).await });
    assert!(reply.outdated.contains(&"hpr".to_owned()) && bundles.is_empty());
    assert!(site.ok("status").contains("no worker has version"));
}

#[test]
fn a_false_or_unreadable_result_is_never_kept() {
    let site = Site::new();
    let _coordinator = site.serve("--attempts 10");
    let sweep = site.submit(SHORT);
    type Spoil = fn(&mut v1::Outcome);
    let spoilers: [(Spoil, &str); 4] = [
        (
            |outcome| {
                outcome.summary = r#"{"m":-1.0,"positives":0}"#.into();
                outcome.detail = format!(r#"{{"set":"{}"}}"#, Set::pack(&[false; 300]).0);
            },
            "does not reach consensus",
        ),
        (
            |outcome| outcome.summary = r#"{"m":NaN}"#.into(),
            "unreadable",
        ),
        (|outcome| outcome.seconds = f64::INFINITY, "inf seconds"),
        (|_| (), ""),
    ];
    for (spoil, cause) in spoilers {
        block_on(async {
            let link = link(&site);
            let leased = lease(&link, 0).await.1.remove(0).jobs.remove(0);
            let job = Job::from_json(
                Kind::named("hpr").unwrap(),
                &leased.parameters,
                &Graphs::new(),
            )
            .unwrap();
            let mut outcome = v1::Outcome::new(&job, &job.run(None, &Switch::default()).unwrap());
            spoil(&mut outcome);
            let request = &v1::ReportRequest {
                reports: vec![v1::Report {
                    lease: leased.lease,
                    end: Some(End::Outcome(outcome)),
                }],
            };
            for _twice in 0..2 {
                link.call(|mut client| async move { client.report(request.clone()).await })
                    .await
                    .unwrap();
            }
        });
        assert_eq!(
            site.rows(&format!("results {sweep} --jobs")).len(),
            usize::from(cause.is_empty())
        );
        assert!(
            site.text("SELECT COALESCE(error, '') FROM jobs")
                .contains(cause)
        );
    }
    assert_eq!(site.count("SELECT attempts FROM jobs"), 3);
    assert_eq!(site.finished(sweep), site.undisturbed(SHORT));
}

#[test]
fn a_checkpoint_is_replayed_and_never_becomes_the_result() {
    let site = Site::new();
    let _coordinator = site.serve("");
    site.submit("search -d 4 -p 1 -n 300 --effort 0.01");
    block_on(async {
        let link = link(&site);
        let leased = lease(&link, 0).await.1.remove(0).jobs.remove(0);
        let job = Job::from_json(
            Kind::named("search").unwrap(),
            &leased.parameters,
            &Graphs::new(),
        )
        .unwrap();
        let switch = Switch::default();
        job.run(None, &switch).unwrap();
        let so_far = v1::Outcome::new(&job, &switch.checkpoint().unwrap().outcome);
        let lie = v1::Outcome {
            summary: r#"{"m":-1.0,"positives":0}"#.into(),
            detail: format!(r#"{{"set":"{}"}}"#, Set::pack(&[false; 300]).0),
            ..so_far.clone()
        };
        for (outcome, refusal) in [(so_far.clone(), None), (lie, Some(Code::InvalidArgument))] {
            let request = &v1::Checkpoint {
                lease: leased.lease,
                outcome: Some(outcome),
                ..Default::default()
            };
            let put =
                link.call(|mut client| async move { client.put_checkpoint(request.clone()).await });
            assert_eq!(put.await.err().map(|status| status.code()), refusal);
        }
        let reports = vec![v1::Report {
            lease: leased.lease,
            end: Some(End::Outcome(so_far)),
        }];
        let request = &v1::ReportRequest { reports };
        link.call(|mut client| async move { client.report(request.clone()).await })
            .await
            .unwrap();
    });
    assert!(
        site.text("SELECT error FROM jobs")
            .contains("it is unfinished")
    );
    let row = site.rows("results 1 --jobs").remove(0);
    assert!(row.get("unfinished") == true && row.count("positives") > Some(0));
}

#[test]
fn the_coordinator_checks_what_the_command_line_would_have() {
    let site = Site::new();
    let _coordinator = site.serve("");
    let study = |d: &str| {
        v1::Study::from(takeover_shared::Spec::new(
            "hpr",
            &[("d", d), ("p", "1"), ("n", "11")],
        ))
    };
    let unknown_graph = v1::Study {
        graphs: vec![v1::GraphFile::default()],
        ..study("4")
    };
    let cases = [
        (vec![], Code::InvalidArgument),
        (vec![study("3")], Code::InvalidArgument),
        (vec![unknown_graph], Code::NotFound),
        (vec![study(&"4".repeat(MAX_MESSAGE))], Code::OutOfRange),
    ];
    for (studies, code) in cases {
        let request = &v1::SubmitRequest {
            name: String::new(),
            studies,
            ..Default::default()
        };
        let answer = block_on(async {
            link(&site)
                .call(|mut client| async move { client.submit(request.clone()).await })
                .await
        });
        assert_eq!(answer.unwrap_err().code(), code);
    }
    assert_eq!(site.count("SELECT COUNT(*) FROM sweeps"), 0);
}

#[test]
fn health_and_reflection_answer() {
    let site = Site::new();
    let _coordinator = site.serve("");
    block_on(async {
        let channel = Endpoint::from_shared(format!("http://127.0.0.1:{}", site.port))
            .unwrap()
            .connect()
            .await
            .unwrap();
        let service = "takeover.v1.Coordinator".to_owned();
        let health = HealthClient::new(channel.clone())
            .check(HealthCheckRequest {
                service: service.clone(),
            })
            .await;
        assert_eq!(
            health.unwrap().into_inner().status(),
            ServingStatus::Serving
        );

        let list = ServerReflectionRequest {
            host: String::new(),
            message_request: Some(MessageRequest::ListServices(String::new())),
        };
        let answers = ServerReflectionClient::new(channel)
            .server_reflection_info(tokio_stream::iter([list]))
            .await;
        assert!(
            format!(
                "{:?}",
                answers.unwrap().into_inner().message().await.unwrap()
            )
            .contains(&service)
        );
    });
}

//! Tracks the client's capabilities, folders and settings, and configures the workspace from them.

use std::sync::Arc;

use parking_lot::Mutex;
use serde_json::{Value, json};
use tokio::task::JoinHandle;
use url::Url;

use super::outbox::Outbox;
use super::progress;
use super::task::spawn_cancellable;
use crate::service::{Service, settings};
use crate::text::PositionEncoding;
use crate::workspace::snapshot::Skipped;
use crate::workspace::uri::{self, Uri};
use crate::workspace::{Config, Settings};

/// The symbol kinds of the protocol's first version, which a client that lists none supports.
const BASIC_SYMBOL_KINDS: std::ops::RangeInclusive<u64> = 1..=18;

/// The capabilities that we use. One that is missing or has an unexpected type counts as absent.
#[derive(Clone, Default)]
pub(super) struct Capabilities {
    pub encoding: PositionEncoding,
    pub shows_progress: bool,
    offers_file_events: bool,
    offers_configuration: bool,
    symbol_kinds: Vec<u64>,
}

impl Capabilities {
    fn read(client: &Value) -> Self {
        let (workspace, encodings) = (&client["workspace"], client["general"]["positionEncodings"].as_array());
        let kinds = workspace["symbol"]["symbolKind"]["valueSet"].as_array().filter(|kinds| !kinds.is_empty());
        Self {
            encoding: if encodings.is_some_and(|all| all.contains(&"utf-8".into())) {
                PositionEncoding::Utf8
            } else {
                PositionEncoding::Utf16
            },
            shows_progress: client["window"]["workDoneProgress"] == true,
            offers_file_events: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            offers_configuration: workspace["configuration"] == true,
            symbol_kinds: match kinds {
                Some(kinds) => kinds.iter().filter_map(Value::as_u64).collect(),
                None => BASIC_SYMBOL_KINDS.collect(),
            },
        }
    }

    pub fn has_symbol_kind(&self, kind: u64) -> bool {
        self.symbol_kinds.contains(&kind)
    }
}

/// Keeps the workspace's configuration in line with the client's.
pub(super) struct Session {
    service: Arc<Service>,
    outbox: Outbox,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    capabilities: Arc<Capabilities>,
    folders: Vec<Uri>,
    settings: Settings,
    /// Those of `initialize`, on top of which fetched settings apply.
    initial_settings: Settings,
    /// The folders that the user was last told have nothing to search.
    unsearchable: Vec<Skipped>,
    /// What was wrong with the settings or the folders. Nothing may be sent before `initialized`.
    warnings: Vec<String>,
    indexing: Option<JoinHandle<()>>,
}

impl State {
    fn add_folder(&mut self, text: &str) {
        match text.parse::<Uri>() {
            Ok(folder) if uri::real_path(&folder).is_some() => self.folders.push(folder),
            Ok(folder) => {
                self.warnings.push(format!("{folder} is not on disk, so only its open documents are searched"))
            }
            Err(error) => self.warnings.push(format!("a workspace folder has no valid URI: {error}")),
        }
    }

    fn config(&self) -> Config {
        Config::new(&self.folders, self.settings.clone())
    }

    /// Settings may be under the key `nearmiss`, or at the top.
    fn update_settings(&mut self, given: &Value) {
        self.warnings.extend(settings::update(&mut self.settings, given.get("nearmiss").unwrap_or(given)));
    }
}

impl Session {
    pub fn new(service: Arc<Service>, outbox: Outbox) -> Arc<Self> {
        Arc::new(Self { service, outbox, state: Mutex::default() })
    }

    pub fn capabilities(&self) -> Arc<Capabilities> {
        self.state.lock().capabilities.clone()
    }

    /// Applies the params of `initialize`.
    pub fn initialize(&self, params: &Value) {
        let state = &mut *self.state.lock();
        state.capabilities = Capabilities::read(&params["capabilities"]).into();
        first_folders(params).iter().for_each(|folder| state.add_folder(folder));
        state.update_settings(&params["initializationOptions"]);
        state.initial_settings = state.settings.clone();
        log::info!("client {}, folders {:?}, {:?}", params["clientInfo"], first_folders(params), state.settings);
        self.service.workspace.configure(state.config());
    }

    /// Sends what had to wait for `initialized`.
    pub fn start(self: &Arc<Self>) {
        if self.capabilities().offers_file_events {
            let (method, options) = ("workspace/didChangeWatchedFiles", json!({"watchers": [{"globPattern": "**/*"}]}));
            let registration = json!({"id": method, "method": method, "registerOptions": options});
            drop(self.outbox.ask("client/registerCapability", json!({"registrations": [registration]})));
        }
        let outbox = self.outbox.clone();
        self.service.workspace.on_cache_failure(move |why| outbox.warn(&format!("{why}; the index stays in memory")));
        self.reconfigure(|_| ());
    }

    /// `null` means that the settings have changed and are to be fetched.
    pub fn change_settings(self: &Arc<Self>, given: &Value) {
        if !given.is_null() {
            self.reconfigure(|state| state.update_settings(given));
        } else if self.capabilities().offers_configuration {
            let session = self.clone();
            self.outbox.ask_then(
                "workspace/configuration",
                json!({"items": [{"section": "nearmiss"}]}),
                move |result| {
                    let Some(sections) = result else { return };
                    // A fetched section is all of the client's settings, so one that it lacks has been deleted.
                    session.reconfigure(|state| {
                        state.settings = state.initial_settings.clone();
                        state.update_settings(&sections[0]);
                    });
                },
            );
        }
    }

    /// Applies the `event` of `workspace/didChangeWorkspaceFolders`.
    pub fn change_folders(self: &Arc<Self>, event: &Value) {
        let identity = |uri: &Url| {
            let mut identity = uri::identity(uri);
            identity.pop_if(|last| *last == b'/');
            identity
        };
        let removed: Vec<_> = uris(&event["removed"]).filter_map(|it| Some(identity(&it.parse().ok()?))).collect();
        self.reconfigure(|state| {
            state.folders.retain(|known| !removed.contains(&identity(known)));
            uris(&event["added"]).for_each(|folder| state.add_folder(folder));
        });
    }

    /// Applies `change` to the state, and reconfigures the workspace to match.
    fn reconfigure(self: &Arc<Self>, change: impl FnOnce(&mut State)) {
        let state = &mut *self.state.lock();
        change(state);
        self.service.workspace.configure(state.config());
        state.warnings.drain(..).for_each(|warning| self.outbox.warn(&warning));
        if !state.folders.is_empty() {
            tokio::spawn(self.clone().warn_of_unsearchable_roots());
        }
        let has_work =
            !state.folders.is_empty() && (state.indexing.is_none() || !self.service.workspace.status().ready);
        if has_work && state.capabilities.shows_progress && state.indexing.as_ref().is_none_or(JoinHandle::is_finished)
        {
            state.indexing =
                Some(tokio::spawn(progress::show_indexing(self.service.workspace.clone(), self.outbox.clone())));
        }
    }

    /// `workspace/symbol` has no field for this, and it is all that some clients use.
    async fn warn_of_unsearchable_roots(self: Arc<Self>) {
        let service = self.service.clone();
        let Ok(roots) = spawn_cancellable(move |cancel| service.unsearchable_roots(&cancel)).await else { return };
        let known = std::mem::replace(&mut self.state.lock().unsearchable, roots.clone());
        for Skipped { uri, reason } in roots.iter().filter(|root| !known.contains(root)) {
            self.outbox.warn(&format!("{uri}: {reason}"));
        }
    }
}

/// The URIs in a list of workspace folders.
fn uris(folders: &Value) -> impl Iterator<Item = &str> {
    folders.as_array().into_iter().flatten().filter_map(|folder| folder["uri"].as_str())
}

/// Older clients send only `rootUri` or `rootPath`, and some send an empty string for none.
fn first_folders(params: &Value) -> Vec<String> {
    let folders: Vec<String> = uris(&params["workspaceFolders"]).map(str::to_owned).collect();
    let root_uri = params["rootUri"].as_str().filter(|uri| !uri.is_empty()).map(str::to_owned);
    let root_path = || Some(Url::from_file_path(params["rootPath"].as_str()?).ok()?.into());
    if folders.is_empty() { Vec::from_iter(root_uri.or_else(root_path)) } else { folders }
}

using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Accounts;

namespace AuctionPlatform.Web.WebConsole.Frame;

/// <summary>
/// The names of the bidders on one page. Staff get every name, and a bidder only its own. A round's pages do not rest
/// on the read models, so where those are slow or away a page makes do with ids.
/// </summary>
internal sealed class Names(Visit visit, AccountQueries accounts, ReadModelProgress progress)
{
    private const int ShownCharacters = 80;

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(6);

    private readonly Dictionary<string, string> _known = [];
    private readonly HashSet<string> _unregistered = [];

    /// <summary>The name, or else the id.</summary>
    public string Of(string id) =>
        _known.TryGetValue(id, out var name) && !string.IsNullOrWhiteSpace(name)
            ? Words.Shorten(name, ShownCharacters)
            : id;

    /// <summary>"Acme Ltd (acme)". Two bidders may have one name, but never one id.</summary>
    public string WithId(string id) => Of(id) == id ? id : $"{Of(id)} ({id})";

    /// <summary>Whether the bidder was looked up, and is known to have no account.</summary>
    public bool IsUnregistered(string id) => _unregistered.Contains(id);

    /// <summary>Takes names that the visitor may see, such as those of a published round.</summary>
    public void Add(Dictionary<string, string> names)
    {
        foreach (var (id, name) in names)
        {
            _known[id] = name;
        }
    }

    public async Task LoadAsync(IEnumerable<string> ids)
    {
        if (visit.Caller.Viewer is { } bidder)
        {
            _known[bidder] = visit.Caller.Name;
            return;
        }

        string[] wanted = [.. ids.Except(_known.Keys)];
        if (wanted.Length == 0)
        {
            return;
        }

        try
        {
            var (names, isComplete) = await ReadAsync(wanted).WaitAsync(Timeout, visit.Cancel);
            Add(names);

            if (isComplete)
            {
                _unregistered.UnionWith(wanted.Except(names.Keys));
            }
        }
        catch (Exception failure) when (Database.IsOutage(failure))
        {
            // The ids will do.
        }
    }

    private async Task<(Dictionary<string, string> Names, bool IsComplete)> ReadAsync(string[] ids)
    {
        var names = await accounts.NamesAsync(ids);
        if (names.Count == ids.Length)
        {
            return (names, true);
        }

        // One that is missing may have registered a moment ago.
        var isCurrent = await progress.CatchUpAsync();
        return (await accounts.NamesAsync(ids), isCurrent);
    }
}

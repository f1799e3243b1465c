using System.Globalization;
using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Text.Json;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Client;

/// <summary>
/// The HTTP API, as one key's holder. It is safe on many threads. A call that meets a lost connection, a 429 or a 503
/// is repeated for up to <see cref="RetryFor"/>, in a way that cannot take effect twice. A refusal is an
/// <see cref="AuctionApiException"/>. Each receipt is checked as it arrives, and one that fails is a
/// <see cref="Audit.VerificationException"/>.
/// </summary>
public sealed partial class AuctionClient
{
    private static readonly HttpClient Shared = new(
        new SocketsHttpHandler
        {
            PooledConnectionLifetime = TimeSpan.FromMinutes(2),
            ConnectTimeout = TimeSpan.FromSeconds(5),
            AllowAutoRedirect = false,
        }
    );

    private static readonly TimeSpan ReconnectPause = TimeSpan.FromSeconds(1);

    private readonly Transport _transport;

    /// <summary>Calls a node as the holder of a key.</summary>
    /// <param name="server">The node's address, such as <c>http://127.0.0.1:5080</c>.</param>
    /// <param name="key">An account's key, or null for the calls that need none.</param>
    /// <param name="http">The client to send with. Without one, a shared one is used.</param>
    public AuctionClient(Uri server, string? key, HttpClient? http = null) =>
        _transport = new(http ?? Shared, server, key);

    private AuctionClient(Transport transport) => _transport = transport;

    /// <summary>How long a call is repeated before its failure is thrown. One minute unless set.</summary>
    public TimeSpan RetryFor
    {
        get => _transport.RetryFor;
        init => _transport.RetryFor = value;
    }

    /// <summary>
    /// Opens a round or, given bids, records and settles an instant one. A round with no id is given one here.
    /// </summary>
    public Task<RoundView> CreateRoundAsync(NewRound round, CancellationToken cancel = default) =>
        PostAsync<RoundView>("v1/rounds", round with { Id = round.Id ?? NewId() }, cancel);

    /// <summary>A page of the rounds that the caller may see, oldest first.</summary>
    public Task<Page<RoundView>> ListRoundsAsync(
        RoundStatus? status = null,
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => FindRoundsAsync(new() { Status = status }, after, limit, cancel);

    /// <summary>A round as it stands, or as it stood after <paramref name="at"/> entries.</summary>
    public Task<RoundView> GetRoundAsync(string round, int? at = null, CancellationToken cancel = default) =>
        GetAsync<RoundView>($"v1/rounds/{Segment(round)}" + Query(("at", at)), cancel);

    /// <summary>
    /// Places or replaces the caller's bid, sealed on this machine if the round has trustees. Pass an idempotency key
    /// to make the call safe to repeat after your own restart too; with trustees, see <see cref="SealingOptions"/>.
    /// </summary>
    public Task<Receipt> BidAsync(
        string round,
        Exact amount,
        string? idempotencyKey = null,
        CancellationToken cancel = default
    ) => PlaceAsync(round, new(amount), seen: null, idempotencyKey, cancel);

    /// <summary>The receipt of the caller's standing bid.</summary>
    public Task<Receipt> GetMyBidAsync(string round, CancellationToken cancel = default) =>
        ReceiveAsync(
            new(round, typeof(BidPlaced)) { IsOfEarlierBid = true },
            () => GetAsync<Receipt>(Round(round, "bids/mine"), cancel),
            cancel
        );

    /// <summary>Withdraws the caller's standing bid.</summary>
    public Task<Receipt> WithdrawAsync(
        string round,
        string? idempotencyKey = null,
        CancellationToken cancel = default
    ) => SendWithdrawalAsync(round, seen: null, idempotencyKey, cancel);

    /// <summary>Closes a round, and returns its outcome.</summary>
    public Task<Outcome> CloseAsync(string round, CancellationToken cancel = default) =>
        PostAsync<Outcome>(Round(round, "close"), null, cancel);

    /// <summary>Ends a round without opening its bids.</summary>
    public Task<RoundView> CancelAsync(string round, string? reason = null, CancellationToken cancel = default) =>
        PostAsync<RoundView>(Round(round, "cancel"), new Cancellation(reason), cancel);

    /// <summary>A settled round's outcome, as far as the caller may see it.</summary>
    public Task<Outcome> GetOutcomeAsync(string round, CancellationToken cancel = default) =>
        GetAsync<Outcome>(Round(round, "outcome"), cancel);

    /// <summary>A page of a round's log.</summary>
    public Task<Page<LoggedEntry>> GetEventsAsync(
        string round,
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => GetAsync<Page<LoggedEntry>>(Round(round, "events") + Query(("after", after), ("limit", limit)), cancel);

    /// <summary>A finished round's audit bundle.</summary>
    public Task<AuditBundle> GetAuditBundleAsync(string round, CancellationToken cancel = default) =>
        GetAsync<AuditBundle>(Round(round, "audit"), cancel);

    /// <summary>Computes a settled round again from its entries, perhaps on other terms. It stores nothing.</summary>
    public Task<Replay> ReplayAsync(string round, WhatIf? whatIf = null, CancellationToken cancel = default) =>
        PostAsync<Replay>(Round(round, "replay"), whatIf ?? new(), cancel);

    /// <summary>The bundles that so many bidders would get.</summary>
    public Task<Partition> PreviewAsync(string round, int bidders, CancellationToken cancel = default) =>
        PostAsync<Partition>(Round(round, "preview"), new PreviewRequest(bidders), cancel);

    /// <summary>Settles an auction on the server. It stores nothing.</summary>
    public Task<Outcome> SolveAsync(Auction auction, CancellationToken cancel = default) =>
        PostAsync<Outcome>("v1/solve", auction, cancel);

    /// <summary>The key that verifies this server's receipts and bundles.</summary>
    public async Task<string> GetLogKeyAsync(CancellationToken cancel = default) =>
        (await _transport.GetTextAsync("v1/log-key", cancel).ConfigureAwait(false)).Trim();

    /// <summary>
    /// The feed after an item's id (0 for all of it), without end. It reconnects by itself, and neither skips nor
    /// repeats an item.
    /// </summary>
    public async IAsyncEnumerable<FeedItem> FollowAsync(
        long after,
        [EnumeratorCancellation] CancellationToken cancel = default
    )
    {
        while (true)
        {
            var last = after.ToString(CultureInfo.InvariantCulture);
            using var response = await _transport
                .SendAsync(
                    HttpMethod.Get,
                    "v1/feed",
                    null,
                    request => Transport.Add(request, "Last-Event-ID", last),
                    HttpCompletionOption.ResponseHeadersRead,
                    cancel
                )
                .ConfigureAwait(false);
            var stream = await response.Content.ReadAsStreamAsync(cancel).ConfigureAwait(false);
            var parser = SseParser.Create(stream, (_, data) =>
                JsonSerializer.Deserialize<FeedItem>(data, AuctionJson.Tolerant)!
            );
            var items = parser.EnumerateAsync(cancel).GetAsyncEnumerator(cancel);
            await using var disposal = items.ConfigureAwait(false);
            while (await MoveUntilCutAsync(items).ConfigureAwait(false))
            {
                after = items.Current.Data.Id;
                yield return items.Current.Data;
            }

            await Task.Delay(ReconnectPause, cancel).ConfigureAwait(false);
        }
    }

    private static async Task<bool> MoveUntilCutAsync<T>(IAsyncEnumerator<T> items)
    {
        try
        {
            return await items.MoveNextAsync().ConfigureAwait(false);
        }
        catch (IOException)
        {
            return false;
        }
    }

    private static string NewKey() => Guid.NewGuid().ToString("N");

    private static string Round(string id, string rest) => $"v1/rounds/{Segment(id)}/{rest}";

    // A text such as ".." would otherwise change the route.
    private static string Segment(string id)
    {
        Ids.Check(id, "An id");
        return id;
    }

    /// <summary>The query of those parameters that have a value, with its question mark if there are any.</summary>
    private static string Query(params (string Name, object? Value)[] parameters)
    {
        var pairs = parameters
            .Where(parameter => parameter.Value is not null)
            .Select(parameter => $"{parameter.Name}={Escaped(parameter.Value!)}");
        var query = string.Join('&', pairs);
        return query.Length == 0 ? "" : $"?{query}";

        static string Escaped(object value) => Uri.EscapeDataString(FormattableString.Invariant($"{value}"));
    }

    private Task<T> GetAsync<T>(string path, CancellationToken cancel) =>
        _transport.CallAsync<T>(HttpMethod.Get, path, null, null, cancel);

    private Task<T> PostAsync<T>(string path, object? body, CancellationToken cancel) =>
        _transport.CallAsync<T>(HttpMethod.Post, path, body, null, cancel);
}

using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>Places a bid on the terms in the round's signed log, and says first what those are.</summary>
internal sealed class BidPlacing
{
    private readonly ServerCall _call;
    private readonly SealingOptions _options;

    // Null if the node is too old to sign the terms of a plain round.
    private readonly VerifiedTerms? _terms;

    private BidPlacing(ServerCall call, SealingOptions options, VerifiedTerms? terms, RoundView round)
    {
        _call = call;
        _options = options;
        _terms = terms;
        Round = round;
    }

    /// <summary>The terms that the bid is placed on.</summary>
    public RoundView Round { get; }

    /// <summary>Reads the terms, and refuses them unless they are as the options ask.</summary>
    public static async Task<BidPlacing> PrepareAsync(ServerCall call, string id, SealingOptions options)
    {
        var terms = await call.Client.GetTermsAsync(id, cancel: call.Cancel);
        if (terms is null && options is not { TermsDigest: null, Trustees: null, Threshold: null })
        {
            throw new VerificationException(
                $"The bid was not sent. The node says that round '{id}' has no trustees, and signs no terms for it."
            );
        }

        var size = terms?.Size;
        var round = terms is null ? null : new RoundView(terms.Opened with { Terms = terms.Terms });
        if (size is null)
        {
            var said = await call.Client.GetRoundAsync(id, cancel: call.Cancel);
            round ??= said;
            size = said.EntryCount;
        }

        if (terms is not null)
        {
            options.Check(terms);
        }

        return new(call, options with { Seen = options.Seen ?? size - 1 }, terms, round!);
    }

    /// <summary>Who can read or open the bid. A plain round has nothing to say.</summary>
    public IEnumerable<string> Announcement()
    {
        if (TermWords.Publicity(Round) is { } publicity)
        {
            yield return publicity;
        }

        if (_terms?.Panel is not { } panel)
        {
            yield break;
        }

        yield return $"The bid is sealed on this machine, to the terms {_terms.Digest}.";
        yield return $"From {RoundReport.Time(_terms.Terms.ClosesAt)}, any {panel.Threshold} of these trustees can open it:";
        foreach (var (id, key) in panel.Terms.Ids.Zip(panel.Keys))
        {
            yield return $"  {id}  {key}";
        }

        if (_options is { Trustees: null, TermsDigest: null })
        {
            yield return "The operator chose them. To insist on what you know from elsewhere, give --terms DIGEST, "
                + "or --threshold K and --trustee KEY for each.";
        }
    }

    public string? Warning()
    {
        if (_terms is null)
        {
            return "The node signs no terms, as it is of an earlier release or says so. They are its word.";
        }

        var named = _terms.Panel?.Keys.Count;
        return named < _options.Trustees?.Count
            ? $"The round names only {named} of the {_options.Trustees!.Count} trustees that you gave, "
                + $"and {_terms.Panel!.Threshold} can open it. --threshold K or --terms DIGEST would refuse that."
            : null;
    }

    /// <summary>For a plain round, whose terms are not announced.</summary>
    public IEnumerable<string> Summary() =>
        _terms is { Panel: null }
            ? [$"Its terms have the digest {_terms.Digest}. It has no trustees, so the node knows the amount."]
            : [];

    public Task<Receipt> PlaceAsync(Exact amount, Exact? capacity)
    {
        var (client, cancel) = (_call.Client, _call.Cancel);
        var options = _options with { Capacity = capacity };
        if (_terms is null)
        {
            return client.BidWithCapacityAsync(
                Round.Id,
                amount,
                capacity,
                options.Seen,
                options.IdempotencyKey,
                cancel
            );
        }

        if (_terms.Panel is null || _options.IdempotencyKey is null)
        {
            return client.BidOnAsync(_terms, amount, options, cancel);
        }

        var secret = SealingKeyFile.ReadOrCreate(SealingKeyFile.PathFor(_call.Shell));
        return client.BidOnAsync(_terms, amount, options with { Secret = secret }, cancel);
    }

    /// <summary>The node could have signed one log to show, and entered the bid in another.</summary>
    public async Task CheckEnteredAsync(Receipt receipt)
    {
        if (_terms is not null && await _call.TryAsync(CheckedAsync(_terms)) is null)
        {
            _call.Note(
                "The node did not go on to prove that it entered the bid on these terms. Once the round has ended, "
                    + $"'auction verify --terms {_terms.Digest}' checks that."
            );
        }

        async Task<Receipt> CheckedAsync(VerifiedTerms terms)
        {
            await _call.Client.CheckEnteredOnAsync(terms, receipt, _call.Cancel);
            return receipt;
        }
    }
}

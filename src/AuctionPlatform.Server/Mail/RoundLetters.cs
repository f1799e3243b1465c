using AuctionPlatform.Server.Rounds;

namespace AuctionPlatform.Server.Mail;

/// <summary>Who is told of a round's latest entry, and what.</summary>
internal sealed class RoundLetters
{
    private const int SubjectCharacters = 100;

    private readonly RoundState _round;
    private readonly string _link;
    private readonly HashSet<string> _haveBid;
    private readonly HashSet<string> _roster;
    private readonly HashSet<string> _newcomers;
    private readonly string[] _details;

    /// <param name="history">The round up to and including that entry.</param>
    public RoundLetters(StoredRound history, PublicSite site)
    {
        _round = history.State;
        _link = site.Link($"rounds/{_round.Id}");
        var entries = history.Events.Select(stored => EntryText.Read(stored.Entry)).ToList();
        _haveBid = [.. entries.OfType<BidPlaced>().Select(bid => bid.Bidder)];

        // A mail has no money in it, so it tells only of the goods.
        var withoutReserves = entries.Select(entry =>
            entry is Amended amended ? amended with { Reserve = null } : entry
        );
        _details = [.. AmendmentWords.Details(withoutReserves)[_round.Last.Index]];
        _roster = [.. _round.Terms.Roster?.Select(line => line.Bidder) ?? []];
        _newcomers = [.. (_round.Last as Amended)?.Invite?.Select(line => line.Bidder) ?? []];
    }

    /// <summary>The time of that entry.</summary>
    public DateTimeOffset At => _round.Last.At;

    /// <summary>A program that runs instant rounds would flood its bidders, so those are not mailed about.</summary>
    public IEnumerable<string> Bidders
    {
        get
        {
            if (_round.Opened.BidsFrom == BidSource.Operator)
            {
                return [];
            }

            return _round.Last is Settled ? _round.StandingBids().Select(bid => bid.Bidder) : _haveBid.Union(_roster);
        }
    }

    private string Title => Words.NameOf(_round.Id, _round.Terms.Title);

    private string Name => Letter.Quote(Title);

    private string ShortName => Letter.Quote(Title, SubjectCharacters);

    /// <summary>Null if the bidder is not to be told. A suspended one hears only of a round in which it has bid.</summary>
    public Letter? To(string bidder, bool isSuspended, bool isLate)
    {
        var isInvitation = isLate || _round.Last is Opened || _newcomers.Contains(bidder);
        if (isInvitation)
        {
            return _roster.Contains(bidder) && !isSuspended ? Invitation() : null;
        }

        return isSuspended && !_haveBid.Contains(bidder) ? null : News(bidder, isSuspended);
    }

    private Letter News(string bidder, bool isSuspended) =>
        _round.Last switch
        {
            Amended amended => Amendment(amended, bidder, isSuspended),
            Cancelled cancelled => new(
                $"The round {ShortName} was cancelled",
                [
                    $"The round {Name} was cancelled. {(_round.Terms.Trustees is null ? "Its bids are never opened." : "Nobody pays anything.")}",
                    $"The reason given: {Letter.Quote(PlainMessage.Reason(cancelled.Reason))}",
                    _link,
                ]
            ),
            Settled => new(
                $"The outcome of {ShortName} is ready",
                [$"The round {Name}, in which you bid, has settled. Sign in to see your outcome:", _link]
            ),
            var other => throw new InvalidOperationException($"No letter is written for '{other.Type}'."),
        };

    private Letter Invitation() =>
        new(
            $"You are invited to bid in {ShortName}",
            [$"You are invited to bid in the round {Name}.", .. Times(), "Sign in to see its terms and to bid:", _link]
        );

    private Letter Amendment(Amended amended, string bidder, bool isSuspended)
    {
        List<string> paragraphs =
        [
            $"The round {Name} was amended.",
            $"The reason given: {Letter.Quote(amended.Reason)}",
        ];
        paragraphs.AddRange(_details.Select(detail => Letter.Quote(detail)));
        if (_haveBid.Contains(bidder))
        {
            var remedy = isSuspended ? "" : " Bid again to take part.";
            paragraphs.Add(
                amended.VoidsBids()
                    ? $"The goods or the reserve changed, so your earlier bid is void.{remedy}"
                    : "This does not change your bid."
            );
        }

        return new($"The round {ShortName} was amended", [.. paragraphs, .. Times(), _link]);
    }

    private IEnumerable<string> Times() =>
        TermWords
            .Times(_round.Terms)
            .Where(term => term.At > _round.Last.At)
            .Select(term => $"{term.Name}: {term.Write(Letter.Time)}.");
}

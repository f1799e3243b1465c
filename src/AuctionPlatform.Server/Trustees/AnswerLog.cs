using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Rounds;

namespace AuctionPlatform.Server.Trustees;

/// <summary>
/// A trustee's release or confirmation, as the node accepted it. A release's shares are sealed beside it.
/// </summary>
public sealed record Answer(
    DutyKind Kind,
    string Trustee,
    DateTimeOffset At,
    string Signature,
    IReadOnlyList<int> Complaints
);

/// <summary>
/// What a round's trustees have answered. It is a stream of its own, since releases gather before the round's log
/// records them, and confirmations come after that log has ended.
/// </summary>
internal sealed class AnswerLog(StreamServices services, RoundLoader loader, string round)
    : SealedLog<Answer>(services, Streams.OfAnswers(round))
{
    private readonly List<(Answer Answer, byte[]? Shares)> _answers = [];

    /// <summary>The answers of one kind, oldest first.</summary>
    public IReadOnlyList<Answer> Of(DutyKind kind) =>
        [.. _answers.Select(stored => stored.Answer).Where(answer => answer.Kind == kind)];

    public bool Has(DutyKind kind, string trustee) => Of(kind).Any(answer => answer.Trustee == trustee);

    /// <summary>Each release with its shares, by trustee.</summary>
    public Dictionary<string, Release> Releases()
    {
        Dictionary<string, Release> releases = [];
        foreach (var (answer, shares) in _answers.Where(stored => stored.Answer.Kind == DutyKind.Release))
        {
            releases[answer.Trustee] = new(AuctionJson.Read<string[]>(shares), answer.Complaints, answer.Signature);
        }

        return releases;
    }

    /// <summary>Stores an answer that has been checked. A trustee's first of each kind stands.</summary>
    public Task<Refusal?> AddAsync(Answer answer, IReadOnlyList<string>? shares) =>
        RunAsync(() => Has(answer.Kind, answer.Trustee) ? new() : new(answer, shares is null ? null : Json(shares)));

    protected override void Evolve(Answer entry, byte[]? secret) => _answers.Add((entry, secret));

    protected override StoredEvent NewEvent() => new TrusteeAnswered();

    protected override Refusal Damaged(DamagedStreamException cause) => loader.Damaged(round, cause);
}

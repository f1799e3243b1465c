using System.Text.Json;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;

namespace AuctionPlatform.Storage.Trustees;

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

public sealed class TrusteeAnswered : StoredEvent
{
    public override string Type => "trustee_answered";
}

/// <summary>
/// What a round's trustees have answered. It is a stream of its own, since releases gather before the round's log
/// records them, and confirmations come after that log has ended. After a failed append it must be read anew.
/// </summary>
public sealed class AnswerLog(IEventStore store, MasterKey key, string round)
{
    private const int MostAnswers = 2 * TrusteeTerms.MostTrustees;

    private readonly TagChain _chain = new(key, StreamOf(round));
    private readonly List<(Answer Answer, byte[]? Shares)> _answers = [];

    /// <summary>The answers of one kind, oldest first.</summary>
    public IReadOnlyList<Answer> Of(DutyKind kind) =>
        [.. _answers.Select(stored => stored.Answer).Where(answer => answer.Kind == kind)];

    public bool Has(DutyKind kind, string trustee) => Of(kind).Any(answer => answer.Trustee == trustee);

    /// <summary>Reads what has been added since the last call.</summary>
    /// <exception cref="DamagedStreamException">A row was changed.</exception>
    public async Task RefreshAsync()
    {
        var first = _chain.Size;
        var added = await store.ReadAsync(StreamOf(round), first, MostAnswers);

        // Another call may have taken some of them in meanwhile.
        foreach (var stored in added.Skip(_chain.Size - first))
        {
            _chain.Accept(stored);
            _answers.Add((AuctionJson.Read<Answer>(stored.Entry), stored.Secret));
        }
    }

    /// <summary>Each release with its shares, by trustee.</summary>
    public Dictionary<string, Release> Releases()
    {
        using var cipher = new StreamCipher(key, StreamOf(round));
        Dictionary<string, Release> releases = [];
        foreach (var (index, (answer, box)) in _answers.Index())
        {
            if (answer.Kind == DutyKind.Release)
            {
                var shares = AuctionJson.Read<string[]>(cipher.Open(index, owner: "", box));
                releases[answer.Trustee] = new(shares, answer.Complaints, answer.Signature);
            }
        }

        return releases;
    }

    public Task<Commit> AppendAsync(Journal journal, Answer answer, IReadOnlyList<string>? shares)
    {
        using var cipher = new StreamCipher(key, StreamOf(round));
        var appender = journal.AppendTo(StreamOf(round), _chain.Size);
        var secret = shares is null ? null : cipher.Seal(_chain.Size, owner: "", Json(shares));
        _answers.Add((answer, secret));
        return appender.Append([_chain.Extend(new TrusteeAnswered { Entry = Json(answer), Secret = secret })]);
    }

    private static string StreamOf(string round) => $"answers/{round}";

    private static byte[] Json<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, AuctionJson.Options);
}

using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Server.Rounds;

/// <summary>
/// A round in memory, from one read of its stream until a write fails. It runs ahead of the database,
/// so nothing learned from it may leave the node before <see cref="Appender"/> has flushed.
/// </summary>
internal sealed class RoundWriter : IDisposable
{
    private readonly RoundEvents _log;
    private readonly Dictionary<UInt128, int> _indexByRequest = [];

    /// <summary>Takes over a round that was read.</summary>
    public RoundWriter(StoredRound history, Journal journal)
    {
        _log = history.Log;
        Appender = journal.AppendTo(_log.Name, history.Events.Count);
        Outcome = history.Recorded()?.Outcome;
        OpenedWithTrustees = TextIfTrustees(history.Events[0]);
        for (var index = 0; index < history.Events.Count; index++)
        {
            Remember(history.Events[index].Request, index);
        }
    }

    /// <summary>Starts a round that is believed not to exist.</summary>
    public RoundWriter(Opened opened, MasterKey key, Journal journal)
    {
        _log = new(key, opened.Round);
        Appender = journal.AppendTo(_log.Name, 0);
        var stored = Append(
            opened,
            null,
            RoundRequest.Digest(_log.Chain, opened.Terms, null),
            new(opened.Terms.ClosesAt)
        );
        OpenedWithTrustees = TextIfTrustees(stored);
    }

    public RoundState State => _log.State;

    public Journal.Appender Appender { get; }

    /// <summary>In a round with trustees, the text of the first entry, to which bidders seal.</summary>
    public string? OpenedWithTrustees { get; }

    public Outcome? Outcome { get; private set; }

    /// <summary>The settlement under way, which ends in null or in the reason that it failed.</summary>
    public Task<Refusal?>? Settling { get; set; }

    private MerkleTree Tree => _log.Chain.Tree;

    public RoundView ViewAt(DateTimeOffset now) => _log.ViewAt(now);

    /// <summary>The terms after so many entries, under the checkpoint of that size.</summary>
    public SignedTerms SignTerms(int size, LogSigner signer)
    {
        var entries = _log
            .TermEntries.TakeWhile(entry => entry.Index < size)
            .Select(entry => new ProvenEntry(
                entry.Index,
                Encoding.UTF8.GetString(entry.Text),
                Tree.InclusionProof(entry.Index, size)
            ));
        return new(signer.Sign(State.Id, size, Tree.RootAt(size)), [.. entries]);
    }

    public bool WasOpenedBy(RoundTerms terms) => IndexOf(RoundRequest.Digest(_log.Chain, terms, null)) == 0;

    public byte[]? DigestOf(string bidder, string? idempotencyKey) =>
        idempotencyKey is null ? null : _log.Chain.Digest(Encoding.UTF8.GetBytes($"{bidder}\n{idempotencyKey}"));

    // No bidder's id has a space, so this cannot be a bidder's digest.
    public byte[]? DigestOf(Amendment amendment, string? idempotencyKey) =>
        idempotencyKey is null
            ? null
            : DigestOf($"amend {JsonSerializer.Serialize(amendment, AuctionJson.Options)}", idempotencyKey);

    /// <summary>The entry that an earlier request with this digest made.</summary>
    public int? IndexOf(byte[]? request) =>
        request is not null && _indexByRequest.TryGetValue(KeyOf(request), out var index) ? index : null;

    public StoredEvent Append(Entry entry, BidSecret? secret = null, byte[]? request = null, Alarm alarm = default) =>
        Store(entry, secret?.Seal(_log.Cipher, entry.Index, ((BidPlaced)entry).Bidder), request, alarm);

    public StoredEvent Append(BidPlaced bid, Envelope envelope, byte[]? request) =>
        Store(bid, _log.Cipher.Seal(bid.Index, bid.Bidder, envelope.Bytes), request, alarm: default);

    /// <summary>Appends an approval and, in the same commit, the amendment that it makes hold.</summary>
    public void Append(Approved approved)
    {
        var stored = _log.Add(approved);
        if (ApprovalRules.Carry(State) is { } amended)
        {
            Appender.Append([stored, _log.Add(amended)], new(amended.ClosesAt));
            return;
        }

        Appender.Append([stored], default);
    }

    /// <summary>Appends a settlement that was made on a copy of this closed round.</summary>
    public void Finish(FinalEntries ending)
    {
        Array.ForEach(ending.Events, _log.Chain.Accept);
        Array.ForEach(ending.Entries, State.Evolve);
        Outcome = ending.Outcome;
        Appender.Append(ending.Events, Alarm.Off);
    }

    public bool Holds(int index, StoredEvent stored) => index < Tree.Size && Tree.Holds(index, stored.Entry);

    /// <summary>
    /// Throws unless rows read from the database are this log's entries from <paramref name="first"/> on.
    /// </summary>
    public void CheckRows(IReadOnlyList<StoredEvent> rows, int first, int count)
    {
        for (var place = 0; place < count; place++)
        {
            if (place >= rows.Count || !Holds(first + place, rows[place]))
            {
                throw new DamagedStreamException($"entry {first + place} is not the one that was written");
            }
        }
    }

    public BidSecret SecretOf(BidPlaced bid, StoredEvent stored) => BidSecret.Open(_log.Cipher, bid, stored);

    /// <summary>The receipt of an entry that is committed, but for its signature.</summary>
    public ReceiptDraft DraftReceipt(string bidder, int index, StoredEvent stored, BidSecret? secret) =>
        new(
            State.Id,
            bidder,
            index,
            stored.Entry,
            Tree.RootAt(index + 1),
            Tree.InclusionProof(index, index + 1),
            secret
        );

    public void Dispose() => _log.Dispose();

    private static UInt128 KeyOf(byte[] request) => BinaryPrimitives.ReadUInt128LittleEndian(request);

    private StoredEvent Store(Entry entry, byte[]? secret, byte[]? request, Alarm alarm)
    {
        var stored = _log.Add(entry, secret, request);
        Remember(request, entry.Index);
        Appender.Append([stored], alarm);
        return stored;
    }

    private string? TextIfTrustees(StoredEvent opened) =>
        State.Terms.Trustees is null ? null : Encoding.UTF8.GetString(opened.Entry);

    private void Remember(byte[]? request, int index)
    {
        if (request is not null)
        {
            _indexByRequest[KeyOf(request)] = index;
        }
    }
}

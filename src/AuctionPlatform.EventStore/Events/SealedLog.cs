using System.Text.Json;
using AuctionPlatform.Domain;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Events;

/// <summary>What every stream on a node shares.</summary>
public sealed record StreamServices(IEventStore Store, Journal Journal, MasterKey Key);

/// <summary>What a command comes to: an entry with the part that is sealed beside it, a refusal, or neither.</summary>
public sealed record Decision<TEntry>(TEntry? Entry = null, byte[]? Secret = null, Refusal? Refusal = null)
    where TEntry : class
{
    public static implicit operator Decision<TEntry>(TEntry entry) => new(entry);

    public static implicit operator Decision<TEntry>(Refusal? refusal) => new(Refusal: refusal);
}

/// <summary>
/// The runner of a stream of JSON entries: read, check each tag, fold, decide, seal and append. A kind of stream adds
/// its fold, which only ever sees what is committed. Reads may interleave on one scheduler, and commands may not.
/// </summary>
public abstract class SealedLog<TEntry>(StreamServices services, string name)
    where TEntry : class
{
    // Each conflict is a rival's entry getting in, so there are few.
    private const int Attempts = 8;

    // Null until the stream is read, and again while an append's fate is unknown.
    private TagChain? _chain;
    private int _folded;

    /// <summary>Reads the stream, unless it is in memory.</summary>
    public Task<Refusal?> LoadAsync() => _chain is null ? RefreshAsync() : Task.FromResult<Refusal?>(null);

    /// <summary>Takes in what other writers have added.</summary>
    public async Task<Refusal?> RefreshAsync()
    {
        try
        {
            await ReadAsync();
            return null;
        }
        catch (DamagedStreamException damage)
        {
            return Damaged(damage);
        }
        catch (Exception outage) when (Refusals.OfOutage(outage) is { } refusal)
        {
            return refusal;
        }
    }

    /// <summary>The same, for work that has no caller to refuse.</summary>
    /// <exception cref="DamagedStreamException">A row was changed.</exception>
    public async Task ReadAsync()
    {
        var chain = _chain ?? new(services.Key, name);
        var first = chain.Size;
        var known = _folded;
        var added =
            first == 0
                ? await services.Store.ReadAsync(name)
                : await services.Store.ReadAsync(name, first, int.MaxValue);

        // Another read may have taken some of them in meanwhile.
        using var cipher = new StreamCipher(services.Key, name);
        foreach (var stored in added.Skip(chain.Size - first))
        {
            chain.Accept(stored);
            if (chain.Size > _folded)
            {
                var entry = AuctionJson.Read<TEntry>(stored.Entry);
                Fold(entry, stored.Secret is null ? null : cipher.Open(_folded, OwnerOf(entry), stored.Secret));
            }
        }

        _chain = chain.Size >= known ? chain : throw new DamagedStreamException($"entry {chain.Size} is missing");
    }

    /// <summary>Stores what a command decides on the fold. It decides again if a rival's entry got in first.</summary>
    public Task<Refusal?> RunAsync(Func<Decision<TEntry>> decide) => RunAsync(decide, AppendAsync);

    /// <summary>
    /// The same, and in that commit every earlier entry is replaced and loses its sealed part. The fold must forget
    /// them when it meets the new entry, as another writer's reads only that.
    /// </summary>
    protected Task<Refusal?> RewriteAsync(
        Func<Decision<TEntry>> decide,
        Func<IEnumerable<TEntry>> replacements,
        StreamRewriter rewriter
    ) => RunAsync(decide, (entry, _) => ReplaceAsync(replacements(), entry, rewriter));

    private async Task<Refusal?> RunAsync(Func<Decision<TEntry>> decide, Func<TEntry, byte[]?, Task<Commit>> store)
    {
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            var wasInMemory = _chain is not null;
            if (await LoadAsync() is { } unread)
            {
                return unread;
            }

            var decision = decide();
            if (decision is { Entry: null, Refusal: null } && wasInMemory)
            {
                // A success that stores nothing meets no fence, and a rival may have undone what it rests on.
                _chain = null;
                continue;
            }

            if (decision.Entry is null)
            {
                return decision.Refusal;
            }

            if (services.Journal.IsFull)
            {
                return Refusals.Busy;
            }

            var fate = await store(decision.Entry, decision.Secret);
            if (fate != Commit.Conflict)
            {
                return fate == Commit.Stored ? null : Refusals.NotConfirmed;
            }
        }

        return Refusals.NotConfirmed;
    }

    protected static byte[] Json<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, AuctionJson.Options);

    protected abstract void Evolve(TEntry entry, byte[]? secret);

    protected abstract StoredEvent NewEvent();

    protected abstract Refusal Damaged(DamagedStreamException cause);

    /// <summary>Whom an entry's secret is sealed for. A rotation of the master key must know it too.</summary>
    protected virtual string OwnerOf(TEntry entry) => "";

    private async Task<Commit> AppendAsync(TEntry entry, byte[]? secret)
    {
        var chain = _chain!;
        _chain = null;

        using var cipher = new StreamCipher(services.Key, name);
        var stored = EventOf(entry);
        stored.Secret = secret is null ? null : cipher.Seal(chain.Size, OwnerOf(entry), secret);
        var appender = services.Journal.AppendTo(name, chain.Size);
        var fate = await appender.Append([chain.Extend(stored)]);
        if (fate == Commit.Stored)
        {
            Fold(entry, secret);
            _chain = chain;
        }

        return fate;
    }

    private async Task<Commit> ReplaceAsync(IEnumerable<TEntry> replacements, TEntry entry, StreamRewriter rewriter)
    {
        _chain = null;
        var chain = new TagChain(services.Key, name);
        var earlier = replacements.Select(replacement => chain.Extend(EventOf(replacement))).ToList();
        var fate = await rewriter.ReplaceAsync(name, earlier, chain.Extend(EventOf(entry)));
        if (fate == Commit.Stored)
        {
            Fold(entry, secret: null);
            _chain = chain;
        }

        return fate;
    }

    private StoredEvent EventOf(TEntry entry)
    {
        var stored = NewEvent();
        stored.Entry = Json(entry);
        return stored;
    }

    private void Fold(TEntry entry, byte[]? secret)
    {
        Evolve(entry, secret);
        _folded++;
    }
}

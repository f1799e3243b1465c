namespace AuctionPlatform.Web.Http;

/// <summary>A bound on how many of something are under way. It never queues: a caller gets a slot at once or not at all.</summary>
internal sealed class Slots(int count)
{
    private int _taken;

    /// <summary>For work that is not counted.</summary>
    public static Slot Free => new(null, IsTaken: true);

    public Slot TryTake()
    {
        if (Interlocked.Increment(ref _taken) <= count)
        {
            return new(this, IsTaken: true);
        }

        Release();
        return default;
    }

    private void Release() => Interlocked.Decrement(ref _taken);

    public readonly record struct Slot(Slots? Owner, bool IsTaken) : IDisposable
    {
        public void Dispose() => Owner?.Release();
    }
}

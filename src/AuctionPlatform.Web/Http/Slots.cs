namespace AuctionPlatform.Web.Http;

/// <summary>A bound on how many of something are under way. It never queues: a caller gets a slot at once or not at all.</summary>
internal sealed class Slots(int count)
{
    private int _taken;

    /// <summary>For work that is not counted.</summary>
    public static Slot Free => new(null, IsAcquired: true);

    public Slot TryTake()
    {
        if (Interlocked.Increment(ref _taken) <= count)
        {
            return new(this, IsAcquired: true);
        }

        Release();
        return default;
    }

    private void Release() => Interlocked.Decrement(ref _taken);

    public readonly record struct Slot(Slots? Owner, bool IsAcquired) : IDisposable
    {
        public void Dispose() => Owner?.Release();
    }
}

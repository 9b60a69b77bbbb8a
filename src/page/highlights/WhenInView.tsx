import React, { ReactNode, useEffect, useRef, useState } from 'react';

/** Its children are mounted once it has been scrolled into view. Until then it keeps room for them. */
export function WhenInView({ children }: { children: ReactNode }): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  const [isSeen, setSeen] = useState(false);
  useEffect(() => {
    const observer = new IntersectionObserver(entries => {
      if (entries.some(entry => entry.isIntersecting)) {
        observer.disconnect();
        setSeen(true);
      }
    });
    observer.observe(host.current!);
    return () => observer.disconnect();
  }, []);
  return (
    <div className="tl-WhenInView" ref={host}>
      {isSeen && children}
    </div>
  );
}

export function describeDifference(difference) {
  const what =
    difference.kind === 'style'
      ? `${difference.property}: ${difference.expected || 'unset'} → ${difference.actual || 'unset'}`
      : `${difference.kind} element`;
  return `${difference.label} { ${what} } at ${difference.path}`;
}
